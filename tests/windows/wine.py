"""A private Wine, 32-bit programs included, with a Russian locale. Its workarounds live here and nowhere else."""

import os
import shutil
import subprocess
from pathlib import Path

from bundle.conda import fetch_package

SYSTEM_WINE = Path("/usr/lib/wine")
# Wine 8's own ucrtbase.dll lacks functions that numpy calls, so the tests take Microsoft's.
UCRT = "win-64/ucrt-10.0.26100.0-h57928b3_0.conda", "3005729dce6f3d3f5ec91dfc49fc75a0095f9cd23bab49efb899657297ac91a5"
# Rust's standard library needs this function, which Wine 8 does not have.
PROCESS_PRNG = """
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(void *, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return SystemFunction036(data, size); }
"""
# Nothing is downloaded and no debugger waits. Without propsys, Python does without WMI, which Wine 8 only half has.
OVERRIDES = "mscoree,mshtml=;winedbg.exe,winemenubuilder.exe,propsys=d;ucrtbase=n,b"


def quietly(*command, **options):
    # A pipe would be held open by the Wine services that the command starts.
    silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    return subprocess.run(command, check=True, timeout=600, **silent | options)


class Wine:
    def __init__(self, folder):
        self.folder, self.root, self.prefix, self.mended = folder, folder / "root", folder / "prefix", folder / "mended"
        self.programs = self.root / SYSTEM_WINE.relative_to("/")
        self.environment = {
            "PATH": f"{self.programs}:/usr/bin:/bin",
            "HOME": str(folder),
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": OVERRIDES,
            "LOCPATH": str(folder / "locales"),
            "LC_ALL": "ru_RU.UTF-8",
        }
        self.loader = self.programs / "wine64"

    def prepare(self):
        """All that needs the network or a compiler. It runs nothing of Wine."""
        ready, locales = self.folder / "ready", self.folder / "locales"
        if ready.exists():
            return
        shutil.rmtree(self.folder, ignore_errors=True)
        for folder in (locales, self.mended):
            folder.mkdir(parents=True)
        quietly("localedef", "-i", "ru_RU", "-f", "UTF-8", locales / "ru_RU.UTF-8")
        self._unpack_both_halves(self.folder / "apt")
        (self.mended / "ucrtbase.dll").write_bytes(fetch_package(*UCRT).members["ucrtbase.dll"])
        compiler = ["x86_64-w64-mingw32-gcc", "-shared", "-xc", "-", "-ladvapi32"]
        subprocess.run([*compiler, "-o", self.mended / "bcryptprimitives.dll"], input=PROCESS_PRNG.encode(), check=True)
        ready.touch()

    @property
    def drive_c(self):
        return self.prefix / "drive_c"

    def path(self, path):
        """As Windows programs write it."""
        path = Path(path)
        drive, root = ("C:", self.drive_c) if path.is_relative_to(self.drive_c) else ("Z:", "/")
        return "\\".join([drive, *path.relative_to(root).parts])

    def start(self):
        if not (self.drive_c / "windows/system32/bcryptprimitives.dll").exists():
            self._make_prefix()
        quietly(self.programs / "wineserver", "-p", env=self.environment)
        # Starts Wine's services, which would otherwise inherit the first test's pipes.
        quietly(self.loader, "wineboot", env=self.environment)

    def stop(self):
        for option in ("-k", "-w"):
            subprocess.run([self.programs / "wineserver", option], env=self.environment, timeout=60, check=False)

    def _unpack_both_halves(self, apt):
        """Installing wine32:i386 would upgrade much of the system, so it is unpacked beside the 64-bit half."""
        for name in ("lists/partial", "cache/archives/partial"):
            (apt / name).mkdir(parents=True)
        (apt / "status").touch()
        settings = {
            "Dir::State::Lists": apt / "lists",
            "Dir::State::status": apt / "status",
            "Dir::Cache": apt / "cache",
            "APT::Architecture": "i386",
            "APT::Architectures": "i386",
        }
        apt_get = ["apt-get", "-qq", *(f"-o{key}={value}" for key, value in settings.items())]
        version = subprocess.check_output(["dpkg-query", "-W", "-f=${Version}", "wine64"], encoding="ascii")
        quietly(*apt_get, "update")
        quietly(*apt_get, "download", f"wine32={version}", f"libwine={version}", "libz-mingw-w64", cwd=apt)
        for package in apt.glob("*.deb"):
            quietly("dpkg", "-x", package, self.root)
        wide = Path("usr/lib/x86_64-linux-gnu/wine")
        shutil.copytree("/" / wide, self.root / wide, copy_function=linked_or_copied)
        for name in ("wine64", "wineserver64"):
            shutil.copy(SYSTEM_WINE / name, self.programs)
        (self.programs / "wineserver").unlink()
        (self.programs / "wineserver").symlink_to("wineserver64")
        shutil.rmtree(self.root / "usr/share/wine", ignore_errors=True)
        (self.root / "usr/share/wine").symlink_to("/usr/share/wine")
        # What the package's own script does after an installation: mark zlib as one of Wine's libraries.
        zlib = bytearray((self.root / "usr/i686-w64-mingw32/lib/zlib1.dll").read_bytes())
        zlib[64:96] = b"Wine builtin DLL".ljust(32, b"\0")
        (self.root / "usr/lib/i386-linux-gnu/wine/i386-windows/zlib1.dll").write_bytes(zlib)

    def _make_prefix(self):
        quietly(self.loader, "wineboot", "-i", env=self.environment)
        quietly(self.loader, "winecfg", "-v", "win10", env=self.environment)
        self.stop()
        system = self.drive_c / "windows/system32"
        (system / "ucrtbase.dll").unlink()
        for name in ("ucrtbase.dll", "bcryptprimitives.dll"):
            shutil.copy(self.mended / name, system)


def linked_or_copied(source, target):
    try:
        os.link(Path(source).resolve(), target)
    except OSError:
        shutil.copy(source, target)
