"""A test for each operation of a calculator. Run it with: pytest examples/pytest"""

from conformance.pytest_plugin import checks

test_density = checks("../python/calculator.py", standards=["gost-8.602"], level="quick")
