import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import tool


@pytest.fixture(scope="session")
def vendor(tmp_path_factory):
    """A folder with a header, its right library and a wrong one."""
    folder = tmp_path_factory.mktemp("поставщик")
    source = Path(__file__).parent / "vendor"
    shutil.copyfile(source / "oil.h", folder / "oil.h")
    for name, slip in (("liboil.so", 0), ("libwrong.so", 0.05)):
        command = ["-shared", "-fPIC", f"-DSLIP={slip}", "-o", folder / name, source / "oil.c", "-lm"]
        subprocess.run([tool("gcc"), *command], check=True)
    return folder
