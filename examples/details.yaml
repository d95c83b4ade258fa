# The particulars of a test protocol, for `oilcert run --details`. Whatever is left out stays a blank line.
format: 1
protocol_number: EXAMPLE-1
protocol_date: 2026-12-21
laboratory: Example Laboratory, 1 Example Street
accreditation: none (this is an example)
customer: Example Customer
developer: Example Developer
place: Example Laboratory
attestation_kind: primary
procedure: Example test procedure, agreed with the customer
documentation: ""    # your own findings; while empty, the protocol says "not examined"
protection: ""
programme_number: EXAMPLE-1    # these three serve `oilcert programme`
programme_date: ""
agreed_by: ""
tested_by: ""    # position and name
approved_by: ""
software:
  # As the developer declares them. If the calculator or its files differ, the verdict is never "conforms".
  name: Example calculator
  version: "1.0"
  significant_part: the whole of calculator.py
  identity_display: the constants NAME and VERSION in the file
  # files:
  #   - name: calculator.py
  #     crc32: 0123abcd
  #     md5: ...
  #     sha256: ...
