"""As much of C's preprocessor as a library's header needs. Comments are kept, as marks, since they state units."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from conformance.adapters.library.c_types import whole_number
from conformance.errors import WrongValueError
from conformance.files.decoding import MEBIBYTE, detect_encoding
from conformance.text import Text

COMMENT = re.compile("\x01(\\d+)\x02")
PACK = "\x03"
"""Begins a statement that gives the packing from there on."""
LITERAL = r""""(?:\\.|[^"\\\n]++){0,100}+"|'(?:\\.|[^'\\\n])'"""

_MOST_BYTES = 2 * MEBIBYTE
_MOST_EXPANSIONS = 200_000
_DEEPEST = 30
_LEXEME = re.compile(rf"{LITERAL}|/\*.*?(?:\*/|\Z)|//[^\n]*|[^\S\n]{{2,}}", re.DOTALL)
_WORD = re.compile(rf"{LITERAL}|\w+")
_ARGUMENTS = re.compile(r"\s*\(((?:[^()]|\([^()]*\))*)\)")
_TOO_LARGE = Text(
    "the declarations are beyond the limits of 2 MiB and 200,000 uses of macros. Give only those that are needed.",
    "объявления превышают пределы в 2 МиБ и 200 000 подстановок макросов. Оставьте только нужные.",
)


class Macro(NamedTuple):
    parameters: list[str] | None
    body: str


class Preprocessor:
    def __init__(self, predefined: Iterable[str] = ()) -> None:
        self.macros = dict.fromkeys(predefined, Macro(None, "1"))
        self.comments: list[str] = []
        self._packs = [0]
        self._included: set[Path] = set()
        self._bytes = self._expansions = 0

    def read(self, path: Path) -> str:
        """Each file once, whatever its guards."""
        if path.resolve() in self._included or len(self._included) > 100:
            return ""
        self._included.add(path.resolve())
        with path.open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
        self._bytes += len(content)
        if self._bytes > _MOST_BYTES:
            raise WrongValueError(_TOO_LARGE)
        return self.run(content.decode(detect_encoding(content), "replace"), path.parent)

    def run(self, source: str, folder: Path | None = None) -> str:
        """The code that its conditions leave, with macros expanded."""
        source = re.sub("[\x00-\x03\x1a\ufeff]", " ", re.sub(r"\r\n?", "\n", source)).replace("\\\n", "")
        done: list[str] = []
        code: list[str] = []
        # For each open #if: whether this branch is taken, and whether one has been.
        branches: list[tuple[bool, bool]] = []
        for line in _LEXEME.sub(self._mark, source).split("\n"):
            directive = re.match(r"\s*#\s*(\w*)(.*)", COMMENT.sub(" ", line))
            if not directive:
                code += [line] if all(taken for taken, _ in branches) else []
                continue
            done.append(self.expand("\n".join(code)))
            code, (word, rest) = [], directive.groups()
            if word in ("if", "ifdef", "ifndef"):
                taken = self._holds(rest) if word == "if" else (rest.strip() in self.macros) == (word == "ifdef")
                branches.append((taken, taken))
            elif word in ("elif", "else") and branches:
                taken = not branches[-1][1] and (word == "else" or self._holds(rest))
                branches[-1] = (taken, taken or branches[-1][1])
            elif word == "endif":
                del branches[-1:]
            elif all(taken for taken, _ in branches):
                done.append(self._obey(word, rest.strip(), folder))
        return "\n".join([*done, self.expand("\n".join(code))])

    def _mark(self, found: re.Match[str]) -> str:
        if not found[0].startswith("/"):
            return " " if found[0].isspace() else found[0]
        lines = (line.strip(" \t/*!<") for line in found[0].splitlines())
        self.comments.append("\n".join(filter(None, lines)))
        return f" \x01{len(self.comments) - 1}\x02"

    def _holds(self, condition: str) -> bool:
        known = re.sub(
            r"defined\s*(?:\(\s*(\w+)\s*\)|(\w+))",
            lambda found: str(int((found[1] or found[2]) in self.macros)),
            condition,
        )
        return bool(whole_number(re.sub(r"\b[^\W\d]\w*", "0", self.expand(known)), {}))

    def _obey(self, word: str, rest: str, folder: Path | None) -> str:
        if word == "define" and (parts := re.fullmatch(r"(\w+)(?:\(([^()]*)\))?(.*)", rest)):
            parameters = None if parts[2] is None else [name.strip() for name in parts[2].split(",")]
            self.macros[parts[1]] = Macro(parameters, parts[3].strip())
        elif word == "undef":
            self.macros.pop(rest, None)
        elif word == "pragma" and rest.startswith("pack"):
            return self._pack(self.expand(rest))
        elif word == "include" and (windows := re.search(r"(?i)\b(?:pshpack(\d)|poppack)\.h", rest)):
            return self._pack(f"push {windows[1]}" if windows[1] else "pop")
        elif word == "include" and folder and (named := re.match(r'["<]([^">]{1,200})[">]', rest)):
            path = folder / named[1].replace("\\", "/")
            return self.read(path) if path.is_file() else ""
        return ""

    def _pack(self, words: str) -> str:
        size = re.search(r"\b(1|2|4|8|16)\b", words)
        if "push" in words:
            self._packs.append(int(size[1]) if size else self._packs[-1])
        elif "pop" in words:
            self._packs = self._packs[:-1] or [0]
        else:
            self._packs[-1] = int(size[1]) if size else 0
        return f"{PACK}{self._packs[-1]};"

    def expand(self, code: str, active: frozenset[str] = frozenset()) -> str:
        parts, position = [], 0
        while found := _WORD.search(code, position):
            macro = None if found[0] in active else self.macros.get(found[0])
            arguments = _ARGUMENTS.match(code, found.end()) if macro and macro.parameters is not None else None
            if macro is None or (macro.parameters is not None and not arguments):
                parts.append(code[position : found.end()])
                position = found.end()
                continue
            body = _filled(macro, arguments[1]) if arguments else macro.body
            self._expansions += 1 + len(body) // 20
            if self._expansions > _MOST_EXPANSIONS or len(active) > _DEEPEST:
                raise WrongValueError(_TOO_LARGE)
            parts += [code[position : found.start()], self.expand(body, active | {found[0]})]
            position = (arguments or found).end()
        return "".join([*parts, code[position:]])


def _filled(macro: Macro, arguments: str) -> str:
    values = dict(zip(macro.parameters or (), re.findall(r"(?:\([^()]*\)|[^,])+", arguments), strict=False))
    return re.sub(r"\s*##\s*", "", _WORD.sub(lambda word: values.get(word[0], word[0]).strip(), macro.body))
