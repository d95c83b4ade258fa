"""The names by which the pytest plugin and its items find each other."""

MARK = "oilcert"
ARGUMENT = "oilcert_check"
REMARK = "oilcert"
