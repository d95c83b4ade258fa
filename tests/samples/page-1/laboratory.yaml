format: 1
laboratory: Sample laboratory
