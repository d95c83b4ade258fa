"""What the text of a JavaScript function says of its parameters and of what it returns.

This reads brackets and a few usual forms, not the whole language. What it misses is left for the user to wire.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from conformance.adapters.calls.notation import NAME
from conformance.adapters.calls.routes import Output, access, statements_of

_DEPTH = 4
_STRING = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|`(?:[^`\\]|\\.)*+`"""
_COMMENT = re.compile(rf"({_STRING})|//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_COMMENT_BLOCK = re.compile(r"/\*(?:[^*]|\*(?!/))*+(?:\*/)?|(?m:^[ \t]*//[^\n]*\n)++")
_SIGN = re.compile(rf"{_STRING}|[][(){{}},;\n]")


class Parameter(NamedTuple):
    name: str
    default: str | None
    fields: tuple["Parameter", ...] = ()
    """Of an object that is taken apart."""


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or " ", text)


def _parts(text: str, start: int, ends: str = "") -> tuple[list[str], int]:
    """The items between commas, up to the bracket that closes the one before `start`, or one of `ends`."""
    parts, depth, end = [], 0, len(text)
    for match in _SIGN.finditer(text, start):
        sign = match[0]
        depth += (sign in ("(", "[", "{")) - (sign in (")", "]", "}"))
        if depth < 0 or (depth == 0 and len(sign) == 1 and sign in ends):
            end = match.start()
            break
        if depth == 0 and sign == ",":
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip() for part in (*parts, text[start:end]) if part.strip()], end


def keys(literal: str) -> list[str]:
    """Of the object literal with which the text begins."""
    found = (re.match(rf"""({NAME})\s*(?::|$)|["']([^"']+)["']\s*:""", part) for part in _parts(literal, 1)[0])
    return [match[1] or match[2] for match in found if match]


def _parameter(text: str, depth: int = _DEPTH) -> Parameter:
    if text.startswith("{") and depth:
        return Parameter("", None, tuple(_parameter(part, depth - 1) for part in _parts(text, 1)[0]))
    name, sign, default = text.partition("=")
    return Parameter(name.partition(":")[0].strip(), default.strip() if sign else None)


def split_function(text: str) -> tuple[list[Parameter], str]:
    """Its parameters and its body."""
    if lone := re.match(rf"(?:async\s+)?({NAME})\s*(?==>)", text):
        return [Parameter(lone[1], None)], text[lone.end() :]
    parts, end = _parts(text, text.find("(") + 1)
    body = text[end + 1 :].strip()
    return [_with_fields(_parameter(part), body) for part in parts if not part.startswith("...")], body


def _with_fields(parameter: Parameter, body: str) -> Parameter:
    if parameter.fields or not parameter.name:
        return parameter
    name = re.escape(parameter.name)
    read = re.findall(rf"(?<![\w$.]){name}\??\.((?>{NAME}))(?!\s*(?:\(|=[^=]))", body)
    defaults = dict(re.findall(rf"(?<![\w$.]){name}\??\.({NAME})\s*(?:\|\||\?\?)\s*({_STRING}|[-\w.]+)", body))
    fields = [Parameter(field, defaults.get(field)) for field in dict.fromkeys(read) if field != "length"]
    for taken in re.findall(rf"(?:const|let|var)\s*(\{{[^{{}}]*\}})\s*=\s*{name}\s*[;\n]", body):
        fields += _parameter(taken).fields
    return parameter._replace(fields=tuple(fields))


def constructor_of(text: str) -> str:
    """Of a class; an old-style constructor is its own."""
    if not re.match(r"class\b", text):
        return text
    found = re.search(r"\bconstructor\s*\(", text)
    if not found:
        return "(){}"
    body = text.find("{", _parts(text, found.end())[1])
    return text[found.start() : _parts(text, body + 1)[1] + 1]


def assigned_to(owner: str, text: str) -> dict[str, str]:
    """The fields of a variable that the text sets, each with the start of its first value."""
    found: dict[str, str] = {}
    for name, value in re.findall(rf"(?<![\w$.]){re.escape(owner)}\.({NAME})\s*=(?!=)\s*([^;,\n}}]*)", text):
        found.setdefault(name, value.strip())
    return found


def definition(name: str, text: str) -> str:
    """The text from where a function, class or variable of that name is defined."""
    word = re.escape(name)
    found = re.search(
        rf"\bfunction\s+{word}\s*(?=\()|(?=\bclass\s+{word}\b)|(?<![\w$]){word}\s*[=:](?!=)\s*(?:Object\.freeze\(\s*)?"
        rf"|(?m:^\s*)(?:static\s+|async\s+)*{word}\s*(?=\([^()]*\)\s*\{{)",
        text,
    )
    return text[found.end() : _parts(text, found.end(), ";")[1]][:20_000] if found else ""


def returns(function: str, whole: str, depth: int = _DEPTH) -> tuple[Output, ...]:
    body = split_function(function)[1]
    if re.match(r"=>\s*[^\s{]", body):
        return _shape(body[2:].strip(), body, whole, depth)
    body = body[: _parts(body, body.find("{") + 1)[1]]
    starts = [match.end() for match in re.finditer(r"\breturn\b[ \t]*(?=[^\s;}])", body)]
    shapes = [_shape(body[start : _parts(body, start, ";\n")[1]].strip(), body, whole, depth) for start in starts]
    return max(reversed(shapes), key=len, default=())


def _shape(value: str, body: str, whole: str, depth: int) -> tuple[Output, ...]:
    value = re.sub(r"^(?:await\s+|\(\s*(?=\{)|Object\.freeze\(\s*)", "", value)
    call = re.match(rf"(new\s+)?(?:{NAME}\.)*({NAME})\s*\(", value)
    names: list[str] | None = None
    if value in ("null", "undefined", "true", "false", "this"):
        return ()
    if value.startswith("["):
        items = _parts(value, 1)[0]
        return tuple(Output(item if re.fullmatch(NAME, item) else "", f"[{at}]") for at, item in enumerate(items))
    if value.startswith("{"):
        return tuple(_items(value, depth))
    if call and depth and _parts(value, call.end())[1] == len(value) - 1 and (called := definition(call[2], whole)):
        if not call[1]:
            return returns(called, whole, depth - 1) or (Output(""),)
        names = list(assigned_to("this", constructor_of(called)))
    elif depth and re.fullmatch(NAME, value) and (first := definition(value, body)):
        shape = _shape(first[: _parts(first, 0, "\n")[1]].strip(), "", whole, depth - 1)
        added = [Output(name, access(name)) for name in assigned_to(value, body)]
        return tuple(dict.fromkeys([*shape, *added])) or (Output(""),)
    return (Output(""),) if names is None else tuple(Output(name, access(name)) for name in names)


def _items(literal: str, depth: int) -> Iterator[Output]:
    for part in _parts(literal, 1)[0]:
        for name in keys("{" + part):
            value = part.partition(":")[2].strip()
            inner = _items(value, depth - 1) if depth and value.startswith("{") else [Output(name)]
            yield from (Output(item.name, access(name) + item.access) for item in inner)


def opening_comment(function: str) -> str:
    found = re.search(r"(?:\)|=>)\s*\{((?:\s*//[^\n]*)+)", function[:4000])
    return statements_of(re.sub(r"(?m)^\s*//+", "", found[1])) if found else ""


def compared_with(name: str, text: str) -> tuple[list[str], list[str]]:
    """What a variable of this name is compared with, as written; and the tables in which it is looked up."""
    subject = rf"(?<![\w$]){re.escape(name)}(?:\.to(?:Lower|Upper)Case\(\))?"
    value = rf"""({_STRING}|{NAME}(?:\.{NAME})*)"""
    values = re.findall(rf"{subject}\s*[!=]==?\s*{value}", text)
    for switch in re.finditer(rf"switch\s*\((?:{NAME}\.)*{subject}\)\s*\{{", text):
        values += re.findall(rf"\bcase\s*{value}", text[switch.end() : _parts(text, switch.end())[1]])
    return values, re.findall(rf"(?<![\w$])({NAME})\[(?:{NAME}\.)*{subject}\s*(?:\]|\|\||\?\?)", text)


def documentation(name: str, text: str) -> tuple[str, dict[str, str]]:
    """The comment before a function or class: its words, and those of JSDoc on each parameter."""
    lead = r"\s*(?:(?:export|default|async|static|function|class|const|let|var)\s+)*(?:[\w$.]+\.)?"
    # A call may have a comment too, so only JSDoc is taken before anything but a definition.
    named = re.compile(rf"{lead}{re.escape(name)}\b")
    defined = re.compile(rf"{lead}{re.escape(name)}\b\s*(?:[=:{{]|extends\b|\((?:[^()]|\([^()]*\))*+\)\s*\{{)")
    comments = (
        found[0]
        for found in _COMMENT_BLOCK.finditer(text)
        if (named if found[0].startswith("/**") else defined).match(text, found.end())
    )
    words = re.sub(r"(?m)^\s*(?://+|/\*+|\*(?!/))|\*/$", "", comment := next(comments, ""))
    summary, *tags = (words if comment.startswith("/**") else statements_of(words)).split("@")
    parameters = (
        re.match(r"param\s*(?:\{[^}]*\})?\s*\[?(?:\w+\.)?([\w$]+)\S*\s*-?(.*)", tag, re.DOTALL) for tag in tags
    )
    results = [re.sub(r"^returns?\s*(\{[^}]*\})?[\s-]*", "Returns ", tag) for tag in tags if tag.startswith("return")]
    about = re.sub(r"[ \t]+", " ", "\n".join(part.strip() for part in (summary, *results))).strip()
    return about, {m[1]: " ".join(m[2].split()) for m in parameters if m}


def beside_parameters(function: str) -> dict[str, str]:
    """By parameter: the comment that follows it."""
    found = re.findall(rf"({NAME})(?: *= *[-\w.]+)? *,? *(?://([^\n]*)|/\*(.*?)\*/)", function.partition("{")[0][:4000])
    return {name: (line or block).strip() for name, line, block in found}
