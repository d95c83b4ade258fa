"""The share of the grammar's faults that each plan catches: `python -m conformance.selftest.grammar_table`."""

import argparse
from collections import Counter, defaultdict
from typing import Literal

from conformance.plan import PLAN_VERSIONS
from conformance.plan.changeover import needs_changeover
from conformance.selftest.grammar import KINDS, SIZES, sampled_faults
from conformance.selftest.grammar_trials import Bench
from conformance.standards import CORE, select_operations

# The others differ from these in their constants alone.
STANDARDS = ["gost-8.602", "gost-8.599", "iso-9770", "r-50.2.076-fuels", "api-11.1-crude"]
LEVELS: tuple[Literal["sheet", "quick", "standard"], ...] = ("sheet", "quick", "standard")
CHECKS = [(level, version) for level in LEVELS for version in PLAN_VERSIONS]
ROWS = ["all", *KINDS, *(f"size {size:g}" for size in SIZES), "core documents", "successors", "all, results rounded"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the faults and of the cases")
    parser.add_argument("--faults", type=int, default=10, help="of each kind, for each operation")
    parser.add_argument("--standard", action="append")
    parser.add_argument("--op", action="append", default=[])
    parser.add_argument("--escapes", choices=LEVELS, help="list what the latest plan misses")
    given = parser.parse_args()
    tried: Counter[str] = Counter()
    caught: dict[str, Counter[object]] = defaultdict(Counter)
    for operation in select_operations(given.standard or STANDARDS, given.op):
        faults = [fault for kind in KINDS for fault in sampled_faults(operation, kind, given.faults, given.seed)]
        step = operation.printed_step
        for resolution in [None, step][: 1 + needs_changeover(operation, step)] if faults else ():
            benches = {check: Bench(operation, *check, given.seed, resolution) for check in CHECKS}
            for fault in faults:
                found = [check for check, bench in benches.items() if bench.catches(fault)]
                if given.escapes and (given.escapes, PLAN_VERSIONS[-1]) not in found:
                    print(f"{fault}{', rounded' if resolution else ''}")
                family = "core documents" if operation.standard in CORE else "successors"
                for row in ROWS[-1:] if resolution else ("all", fault.kind, f"size {fault.size:g}", family):
                    tried[row] += 1
                    caught[row].update(found)
    print("| Faults | Tried | " + " | ".join(f"{level}, plan {version}" for level, version in CHECKS) + " |")
    print("|---|" + "--:|" * (1 + len(CHECKS)))
    for row in filter(tried.get, ROWS):
        # Rounded down, so that 100 means all.
        shares = (f"{1000 * caught[row][check] // tried[row] / 10:g} %" for check in CHECKS)
        print(f"| {row} | {tried[row]:,} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main()
