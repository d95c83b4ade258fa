"""Keep a token out of everything that a run shows or stores, even where the service echoes it."""

import base64
import html
import re
from urllib.parse import unquote

HIDDEN = "[hidden]"
# A service may echo a token cut short, so a piece of this length is hidden too.
_PIECE = 8
_LONGEST_LINE = 300


class Secret:
    def __init__(self, token: str = "") -> None:
        self.token = token
        self._size = min(_PIECE, len(token))
        forms = [token, token.replace(" ", "+"), _unescaped(token), token.encode().hex()]
        for shift in range(3):
            # Base64 has three alignments; the characters at the ends depend on the token's neighbours.
            encoded = base64.b64encode(bytes(shift) + token.encode()).decode()
            inner = encoded[(shift * 4 + 2) // 3 : (shift + len(token)) * 4 // 3]
            forms += [inner, inner.replace("+", "-").replace("/", "_")]
        self._pieces = {
            form[start : start + self._size].lower() for form in forms for start in range(len(form) - self._size + 1)
        }

    def is_number(self, value: object) -> bool:
        """Whether an answer is the token itself."""
        try:
            return isinstance(value, int | float) and float(value) == float(self.token)
        except (ValueError, OverflowError):
            return False

    def redacted(self, words: str) -> str:
        """Somebody else's words on one short line, without the token in any usual encoding."""
        words = words[: 20 * _LONGEST_LINE].replace("\0", "")
        if self.token:
            plain = _unescaped(words)
            hidden = self._hidden(plain)
            words = hidden if hidden != plain else self._hidden(words)
        words = " ".join(words.split())
        return words if len(words) <= _LONGEST_LINE else words[:_LONGEST_LINE] + "…"

    def _hidden(self, words: str) -> str:
        marked = list(words)
        for start in range(len(words) - self._size + 1):
            if words[start : start + self._size].lower() in self._pieces:
                marked[start : start + self._size] = "\0" * self._size
        return re.sub("\0+", HIDDEN, "".join(marked))


def _unescaped(words: str) -> str:
    """Without the escapes of URLs, HTML and JSON, also where one is inside another."""
    for _ in range(2):
        words = re.sub(r"\\u00([2-7][0-9a-fA-F])", lambda code: chr(int(code[1], 16)), html.unescape(unquote(words)))
        words = re.sub(r"\\([\\/\"'])", r"\1", words)
    return words.replace("\0", "")
