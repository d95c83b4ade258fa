"""python -m tests.windows [PYTEST ARGUMENTS]: build the bundle, and test it under Wine in emulated machines.

Wine does not run on this machine's own kernel, because virtual machines have halted under it.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.support import ROOT
from tests.windows import machine, supplies

MACHINES = min(os.cpu_count() or 1, 4)
PYTEST = [sys.executable, "-m", "pytest", "-v", "--color=no", "--tb=short", "--durations=0", "-p", "no:cacheprovider"]
NOTHING_TO_RUN = 5
SECONDS = 2 * 3600


def main(arguments):
    os.chdir(ROOT)
    folder = ROOT / "build" / "machine"
    machine.prepare(folder)
    supplies.WINE.prepare()
    supplies.lay_out_bundle()
    supplies.lay_out_clone()

    def run_share(number):
        variables = {"PATH": "/usr/sbin:/usr/bin", "HOME": "/tmp", "LANG": "C.UTF-8", "SHARE": f"{number}/{MACHINES}"}
        return machine.run(folder, [*PYTEST, "tests/windows", *arguments], variables, SECONDS)

    with ThreadPoolExecutor(MACHINES) as pool:
        statuses = set(pool.map(run_share, range(MACHINES)))
    return max(statuses - {NOTHING_TO_RUN}, default=NOTHING_TO_RUN)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
