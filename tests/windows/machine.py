"""An emulated Linux machine that sees this one's files, and can change none of them. It has no network."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

MODULES = ["virtio_pci", "virtio_blk", "9pnet_virtio", "9p", "crc32c_generic", "ext4", "overlay"]
# Told that its counter runs at 25 GHz, the kernel keeps time about ten times slower, so ordinary time-outs still hold.
SLOW_CLOCK = "tsc_early_khz=25000000 tsc=reliable clocksource=tsc"
QEMU = [
    *("qemu-system-x86_64", "-nodefaults", "-no-reboot", "-display", "none", "-serial", "stdio"),
    *("-accel", "tcg,tb-size=1024", "-cpu", "Nehalem", "-m", "4G", "-initrd", "initrd.cpio"),
    *("-append", f"console=ttyS0 quiet panic=-1 mitigations=off norandmaps no_timer_check {SLOW_CLOCK}"),
    *("-drive", "file=disk,format=raw,if=virtio,cache=unsafe"),
    *("-virtfs", "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap"),
]
STATUS = "The command ended with status"
INIT = """#!/busybox sh
/busybox mkdir -p /bin /dev /host /disk /new
/busybox --install -s /bin
set -e
for module in /modules/*; do insmod $module; done
mount -t devtmpfs dev /dev
mount -t 9p -o ro,trans=virtio,cache=loose,msize=512000 host /host
mount -t ext4 -o noatime /dev/vda /disk
mkdir -p /disk/changes /disk/work
mount -t overlay -o lowerdir=/host,upperdir=/disk/changes,workdir=/disk/work root /new
mount -t devtmpfs dev /new/dev
mount -t proc proc /new/proc
mount -t sysfs sys /new/sys
mkdir /new/dev/shm
ip link set lo up
set +e
{command} </dev/null
echo "{status} $?"
reboot -f
"""


def prepare(folder):
    """Debian's kernel, unpacked and not installed, with the modules that reach the files."""
    if (folder / "kernel").exists():
        return
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "initrd/modules").mkdir(parents=True)
    needs = subprocess.check_output(["apt-cache", "depends", "linux-image-amd64"], encoding="utf-8")
    [version] = re.findall(r"linux-image-(\d\S+)", needs)[:1]
    subprocess.run(["apt-get", "-qq", "download", f"linux-image-{version}"], cwd=folder, check=True)
    [package], unpacked = folder.glob("*.deb"), folder / "package"
    subprocess.run(["dpkg", "-x", package, unpacked], check=True)
    files, ordered = {path.stem.replace("-", "_"): path for path in unpacked.rglob("*.ko")}, []

    def add(name):
        [needed] = re.findall(rb"\0depends=([^\0]*)", files[name].read_bytes())
        for other in filter(None, needed.decode("ascii").replace("-", "_").split(",")):
            add(other)
        ordered.extend([name] * (name not in ordered))

    for name in MODULES:
        add(name)
    for place, name in enumerate(ordered):
        shutil.copy(files[name], folder / f"initrd/modules/{place:02}-{name}.ko")
    shutil.copy(shutil.which("busybox"), folder / "initrd")
    (unpacked / f"boot/vmlinuz-{version}").rename(folder / "kernel")
    shutil.rmtree(unpacked)
    package.unlink()


def run(folder, command, variables, seconds):
    """Show the command's output as it comes, and return its status. A machine that halts or overruns gives 1."""
    settings = [f"{name}={value}" for name, value in variables.items()]
    inside = ["chroot", "/new", "/usr/bin/env", "-i", "-C", Path.cwd(), *settings, *command]
    with TemporaryDirectory(dir=folder) as own:
        init = shutil.copytree(folder / "initrd", Path(own, "initrd")) / "init"
        init.write_text(INIT.format(command=shlex.join(map(str, inside)), status=STATUS), encoding="utf-8")
        init.chmod(0o755)
        subprocess.run("find . | busybox cpio -o -H newc >../initrd.cpio", shell=True, cwd=init.parent, check=True)
        subprocess.run(["/sbin/mkfs.ext4", "-q", "-O", "^has_journal", "disk", "16G"], cwd=own, check=True)
        qemu = ["timeout", "--foreground", str(seconds), *QEMU, "-kernel", folder / "kernel"]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "encoding": "utf-8", "errors": "replace"}
        status = 1
        with subprocess.Popen(qemu, cwd=own, **pipes) as machine:
            for line in machine.stdout:
                print(line, end="", flush=True)
                status = int(line.removeprefix(STATUS)) if line.startswith(STATUS) else status
    return status
