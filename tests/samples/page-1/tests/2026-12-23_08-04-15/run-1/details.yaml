format: 1
protocol_date: '2026-12-23'
laboratory: Sample laboratory
software:
  name: Flow computer
