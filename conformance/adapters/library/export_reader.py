"""A script that lists a library's exports as JSON: each name, and whether it is code.

It runs in a process of its own, since LIEF may crash on a damaged file, and reports its own leaks when Python ends.
"""

import json
import sys
from pathlib import Path


def exports_of(path: Path) -> dict[str, bool] | None:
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
    return {name: is_code for name, is_code in found if name and isinstance(name, str)}


if __name__ == "__main__":
    print(json.dumps(exports_of(Path(sys.argv[1]))))
