"""What an exported name tells of its function: stdcall's decoration, and C++'s names for functions of numbers."""

import re
from typing import NamedTuple

_ITANIUM_TYPES = {
    "d": "double", "f": "float", "e": "long double", "i": "int", "j": "unsigned", "l": "long", "m": "unsigned long",
    "x": "int64_t", "y": "uint64_t", "s": "short", "t": "unsigned short", "b": "bool", "c": "char",
    "a": "signed char", "h": "unsigned char",
}  # fmt: skip
_MICROSOFT_TYPES = {
    "N": "double", "M": "float", "O": "double", "H": "int", "I": "unsigned", "J": "long", "K": "unsigned long",
    "_J": "int64_t", "_K": "uint64_t", "F": "short", "G": "unsigned short", "_N": "bool", "D": "char",
    "C": "signed char", "E": "unsigned char", "X": "void",
}  # fmt: skip
_MICROSOFT_TYPE = re.compile(r"(?:[PQA]E?([AB]))?(_[JKN]|[NMOHIJKFGDCEX])|(\d)")


class Symbol(NamedTuple):
    exported: str
    name: str
    """As in the source."""
    context: str = ""
    """Its namespace or class."""
    parameters: list[str] | None = None
    """Their types, where the name tells them and they are numbers or pointers to numbers."""
    returns: str | None = None
    stdcall: bool = False
    argument_bytes: int | None = None
    is_mangled: bool = False


def read_symbol(exported: str) -> Symbol:
    """
    >>> read_symbol("_to15@24")[1:], read_symbol("_ZN3oil4to15EdPd").parameters
    (('to15', '', None, None, True, 24, False), ['double', 'double *'])
    """
    if decorated := re.fullmatch(r"_?(\w+)@(\d{1,4})", exported):
        return Symbol(exported, decorated[1], stdcall=True, argument_bytes=int(decorated[2]))
    if exported.startswith("_Z"):
        return _itanium(exported)
    return _microsoft(exported) if exported.startswith("?") else Symbol(exported, exported)


def _itanium(exported: str) -> Symbol:
    """The names of GCC and Clang, which leave out what is returned."""
    is_nested = exported.startswith("_ZN")
    rest, names = exported[2 + is_nested :], list[str]()
    while (size := re.match(r"\d{1,3}", rest)) and (is_nested or not names):
        end = size.end() + int(size[0])
        names.append(rest[size.end() : end])
        rest = rest[end:]
    if not names or (is_nested and not rest.startswith("E")):
        return Symbol(exported, exported, is_mangled=True)
    symbol = Symbol(exported, names[-1], "::".join(names[:-1]), is_mangled=True)
    rest = rest[is_nested:]
    if rest == "v":
        return symbol._replace(parameters=[])
    # What has been spelt once is referred to by its number afterwards.
    earlier, parameters = [""] * (len(names) - 1), []
    while part := re.match(r"([PR]?)(?:(K?)([a-z])|S([0-9A-Z]?)_)", rest):
        pointer, const, code, number = part.groups()
        place = int(number, 36) + 1 if number else 0
        kind = _ITANIUM_TYPES.get(code) if code else earlier[place] if place < len(earlier) else None
        if not kind:
            return symbol
        if const:
            earlier.append(kind := f"const {kind}")
        if pointer:
            earlier.append(kind := f"{kind} *")
        parameters.append(kind)
        rest = rest[part.end() :]
    return symbol if rest or not parameters else symbol._replace(parameters=parameters)


def _microsoft(exported: str) -> Symbol:
    """Of free functions (Y) and public static methods (S), by cdecl (A) or stdcall (G)."""
    parts = re.fullmatch(r"\?(\w+)((?:@\w+)*)@@(.*)", exported)
    if not parts:
        return Symbol(exported, exported, is_mangled=True)
    symbol = Symbol(exported, parts[1], "::".join(parts[2].split("@")[:0:-1]), is_mangled=True)
    call = re.fullmatch(r"[YS]([AG])(_[JKN]|[NMOHIJKFGDCEX])(?:X|(.+)@)Z", parts[3])
    if not call:
        return symbol
    rest, earlier, parameters = call[3] or "", list[str](), []
    while part := _MICROSOFT_TYPE.match(rest):
        access, code, number = part.groups()
        if number and int(number) >= len(earlier):
            return symbol
        kind = earlier[int(number)] if number else _MICROSOFT_TYPES[code]
        kind = f"{'const ' * (access == 'B')}{kind} *" if access else kind
        earlier += [kind] if len(part[0]) > 1 else []
        parameters.append(kind)
        rest = rest[part.end() :]
    if rest:
        return symbol
    return symbol._replace(parameters=parameters, returns=_MICROSOFT_TYPES[call[2]], stdcall=call[1] == "G")
