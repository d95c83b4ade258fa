# Copy into .gitlab-ci.yml. Set the CI/CD variable OILCERT_SOURCE to the place of your copy of oilcert,
# as git+URL@COMMIT. The calculator and the baseline are named in oilcert.toml.
oilcert:
  image: python:3.12
  before_script:
    - python -m venv .oilcert
    - .oilcert/bin/python -m pip install --quiet "${OILCERT_SOURCE:?Set it to git+URL@COMMIT}"
  script:
    - cc -O2 -o oilcert_adapter oilcert_adapter.c -lm
    - .oilcert/bin/oilcert run --out oilcert-report --format junit,md,html
  artifacts:
    when: always
    expose_as: oilcert summary
    paths:
      - oilcert-report/
    reports:
      junit: oilcert-report/junit.xml
