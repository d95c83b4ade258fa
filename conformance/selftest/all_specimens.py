"""All the calculators with a known fault, and all the honest ones."""

from conformance.selftest.factor_faults import FACTOR_FAULTS
from conformance.selftest.formula_faults import FORMULA_FAULTS
from conformance.selftest.honest import HONEST
from conformance.selftest.local_faults import LOCAL_FAULTS
from conformance.selftest.successor_faults import SUCCESSOR_FAULTS
from conformance.selftest.table_faults import TABLE_FAULTS

FAULTS = (*FORMULA_FAULTS, *LOCAL_FAULTS, *TABLE_FAULTS, *FACTOR_FAULTS, *SUCCESSOR_FAULTS)
SPECIMENS = {specimen.id: specimen for specimen in (*FAULTS, *HONEST)}
