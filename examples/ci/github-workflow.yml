# Copy to .github/workflows/oilcert.yml. Replace OWNER/REPOSITORY@COMMIT with the place of your copy of oilcert.
name: oilcert
on: [push, pull_request]
permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the calculator
        run: cc -O2 -o oilcert_adapter oilcert_adapter.c -lm
      - uses: OWNER/REPOSITORY@COMMIT
        with:
          command: ./oilcert_adapter
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: oilcert-report
          path: oilcert-report
