format: 1
protocol_number: 017/26
protocol_date: 2026-03-01
laboratory: Лаборатория «Образец»
accreditation: EXAMPLE.0001
customer: Example Customer
developer: Example Developer
place: |
  Example Street,
  room 2
attestation_kind: первичная
tested_by: Example Engineer
approved_by: Example Head
software:
  name: Example device
  version: 1.10
  significant_part: firmware.bin
  files:
    - name: firmware.bin
      crc32: CBF43926
      md5: 25f9e794323b453885f5181f1b624d0b
      sha256: 15e2b0d3c33891ebb0f1ef609ec419420c20e320ce94c65fbc8c3312448eb225
