"""What a shared library exports, read from its file without loading it."""

import re
from pathlib import Path
from typing import NamedTuple

from conformance.errors import require_extra
from conformance.text import Text

_LINKERS_OWN = re.compile(
    r"_?_(init|fini|end|edata|_bss_start_*|_\w+)|_?Dll[A-Z]\w+(@\d+)?|JNI_\w+|Java_\w+|PyInit_\w+|_?_Z(T|G|N?K?St)\w+"
    r"|TMethodImplementationIntercept|dbkFCallWrapperAddr"
)


class Exports(NamedTuple):
    functions: list[str]
    variables: list[str]


def read_exports(path: Path) -> Exports | None:
    """None if the file is damaged."""
    require_extra("library", Text("Looking into a library", "Просмотр библиотеки"), "lief")
    import lief

    lief.logging.disable()
    # By content, since it does not open every path on Windows.
    with path.open("rb") as stream:
        binary = lief.parse(stream)
    found: list[tuple[str | bytes, bool]]
    if isinstance(binary, lief.ELF.Binary):
        found = [(symbol.name, not symbol.is_variable) for symbol in binary.exported_symbols if symbol.value]
        dynamic = {symbol.name for symbol in binary.dynamic_symbols}
        found = [item for item in found if item[0] in dynamic]
    elif isinstance(binary, lief.PE.Binary):
        table = binary.get_export()
        entries = list(table.entries) if table else []
        executable = lief.PE.Section.CHARACTERISTICS.MEM_EXECUTE
        sections = [binary.section_from_rva(entry.address) for entry in entries]
        found = [
            (entry.name, entry.is_extern or not section or section.has_characteristic(executable))
            for entry, section in zip(entries, sections, strict=True)
        ]
    elif isinstance(binary, lief.MachO.Binary):
        code = binary.get_section("__text")
        span = range(code.virtual_address, code.virtual_address + code.size) if code else range(0)
        found = [(symbol.name[1:], symbol.value in span) for symbol in binary.exported_symbols]
    else:
        return None
    own = {name: is_code for name, is_code in found if name and isinstance(name, str)}
    own = {name: is_code for name, is_code in own.items() if not _LINKERS_OWN.fullmatch(name)}
    return Exports(sorted(name for name in own if own[name]), sorted(name for name in own if not own[name]))
