"""Find Java and the classes of a jar or folder, and start the host."""

import os
import zipfile
import zlib
from itertools import islice
from pathlib import Path

from conformance.adapters.base import Target
from conformance.adapters.calls.host import Host, installed
from conformance.adapters.calls.reflection import Reflection
from conformance.adapters.java.classfile import ClassFile, read_class
from conformance.errors import CalculatorError
from conformance.text import Text

MAX_FILES = 200_000
_MAX_CLASS_BYTES = 1 << 24
_TYPES = {name: name for name in ("double", "float", "int", "long", "short", "byte", "boolean")} | {
    "bool": "boolean",
    "decimal": "java.math.BigDecimal",
    "String": "java.lang.String",
    "string": "java.lang.String",
    "object": "java.lang.Object",
}
_NO_JAVA = Text(
    "{file} needs Java 8 or later, which was not found. Install it from https://adoptium.net, or give the path of "
    '"java" under "runtime".',
    "для {file} нужна Java 8 или новее, но она не найдена. Установите её с https://adoptium.net или укажите путь к "
    "«java» в «runtime».",
)
_NO_CLASSES = Text(
    "{file} is no jar, class file or folder of compiled classes. Name what the Java compiler built.",
    "{file} — не jar, не файл класса и не папка со скомпилированными классами. Укажите результат сборки.",
)


def open_host(target: Target, runtime: str | None = None) -> Host:
    home = os.environ.get("JAVA_HOME")
    java = runtime or installed("java", home and Path(home, "bin"))
    if not java:
        raise CalculatorError(_NO_JAVA.format(file=target.name))

    def command(folder: Path) -> list[str]:
        # A crash leaves its log in the private folder, and not among the user's files.
        options = [f"-XX:ErrorFile={folder / 'crash.log'}", "-XX:-UsePerfData", "-XX:+UseSerialGC"]
        return [java, *options, "-cp", str(Path(__file__).parent), "oilcert.Host"]

    return Host(target, "Java", command)


def class_root(path: Path) -> Path:
    """A jar as it is; for a class file or a folder inside a package, the folder where the packages begin."""
    sample = next(_class_files(path), None) if path.is_dir() else path if path.suffix.lower() == ".class" else None
    found = read_class(sample.read_bytes()) if sample else None
    if sample is None or found is None:
        return path
    folders = found.name.split(".")[:-1]
    parents = sample.resolve().parents
    is_in_place = len(folders) < len(parents) and [*parents[0].parts[len(parents[0].parts) - len(folders) :]] == folders
    return parents[len(folders)] if is_in_place else path


def with_jars(path: Path) -> list[Path]:
    """A dependency; a folder stands also for the jars in it."""
    return [path, *(sorted(path.glob("*.jar")) if path.is_dir() else ())]


def _class_files(folder: Path) -> "filter[Path]":
    return filter(lambda file: file.suffix == ".class", islice(folder.rglob("*"), MAX_FILES))


def class_names(root: Path) -> list[str]:
    """Without anonymous classes. Empty if it is neither a folder nor a jar."""
    try:
        if root.is_dir():
            files = [file.relative_to(root).as_posix() for file in _class_files(root)]
        else:
            with zipfile.ZipFile(root) as jar:
                files = jar.namelist()[:MAX_FILES]
    except (OSError, zipfile.BadZipFile):
        return []
    names = [file.removesuffix(".class").replace("/", ".") for file in files if file.endswith(".class")]
    return [name for name in names if all(part.isidentifier() for part in name.replace("$", ".").split("."))]


def class_file(root: Path, name: str) -> ClassFile:
    file = name.replace(".", "/") + ".class"
    try:
        with (root / file if root.is_dir() else zipfile.Path(root, file)).open("rb") as stream:
            return read_class(stream.read(_MAX_CLASS_BYTES)) or ClassFile()
    except (OSError, zipfile.BadZipFile, zlib.error):
        return ClassFile()


def load(host: Host, roots: list[Path]) -> Reflection:
    """The first of `roots` is the code under test."""
    if not (names := class_names(roots[0])):
        raise CalculatorError(_NO_CLASSES.format(file=roots[0].name))
    host.do("load", *(str(root.resolve()) for root in roots))
    return Reflection(host, names, _TYPES)
