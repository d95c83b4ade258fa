"""The errors that users see, and helpers that make their messages say what to do."""

import errno
import re
from collections.abc import Iterable
from importlib.util import find_spec

from conformance.text import Text, Worded

_SYSTEM_REASONS = {
    errno.ENOENT: "нет такого файла или папки",
    errno.EACCES: "нет доступа",
    errno.EPERM: "операция не разрешена",
    errno.EEXIST: "такой файл уже есть",
    errno.EISDIR: "это папка",
    errno.ENOTDIR: "это не папка",
    errno.ENOSPC: "на диске нет места",
    errno.EROFS: "диск доступен только для чтения",
    errno.ENAMETOOLONG: "слишком длинное имя файла",
    errno.ENOEXEC: "файл не является программой для этой системы",
    errno.ECONNREFUSED: "в соединении отказано",
    errno.ECONNRESET: "соединение разорвано",
    errno.ECONNABORTED: "соединение прервано",
    errno.EHOSTUNREACH: "узел недоступен",
    errno.ENETUNREACH: "сеть недоступна",
    errno.EADDRINUSE: "адрес уже занят",
    errno.EADDRNOTAVAIL: "адрес недоступен",
    errno.EPIPE: "получатель закрыл соединение",
    errno.EINVAL: "недопустимое имя или значение",
    errno.EIO: "ошибка ввода-вывода",
    errno.EBUSY: "файл или устройство заняты",
    errno.ENODEV: "нет такого устройства",
    errno.ENXIO: "нет такого устройства или адреса",
    errno.ENOTEMPTY: "папка не пуста",
    errno.ELOOP: "ссылки на файл замкнуты в кольцо",
    errno.EFBIG: "файл слишком велик",
    errno.EDQUOT: "исчерпана дисковая квота",
    errno.EMFILE: "открыто слишком много файлов",
    errno.ENOMEM: "не хватает памяти",
    errno.ETIMEDOUT: "время ожидания истекло",
}

# What msgspec's phrases mean.
_JSON_REASONS = {
    "truncated": "текст JSON оборван",
    "malformed": "нарушен синтаксис JSON",
    "missing required": "нет обязательного поля",
    "unknown field": "неизвестное поле",
    ", got ": "значение другого типа",
    "recursion": "слишком глубокая вложенность",
    "codec": "кодировка отличается от UTF-8",
}


class OilcertError(Worded):
    """A wrong call or an unreadable input. The message says what happened, where, and what to do."""


class CalculatorError(OilcertError):
    """The calculator could not be started or read."""


class ConnectionLostError(CalculatorError):
    """The way to the calculator broke, through no fault of its arithmetic: the run ends incomplete."""


class WrongValueError(Worded, ValueError):
    """A wrong value, met where its place is not known. Whoever catches it adds the place."""


def system_reason(error: OSError) -> Text:
    """The operating system's words for a failure.

    >>> system_reason(FileNotFoundError(errno.ENOENT, "No such file or directory")).ru
    'нет такого файла или папки'
    """
    words = error.strerror or str(error)
    return Text(words, _SYSTEM_REASONS.get(error.errno or 0, words))


def json_reason(error: Exception) -> Text:
    """Why a document was refused. The decoder speaks only English, so the Russian is its meaning and its place.

    >>> json_reason(ValueError("Object missing required field `id` - at `$.checks[0]`")).ru
    'нет обязательного поля «id» ($.checks[0])'
    """
    if isinstance(error, Worded):
        return error.text
    words, _, place = str(error).partition(" - at ")
    reason = next((ru for en, ru in _JSON_REASONS.items() if en in words), "недопустимое значение")
    if isinstance(error.__cause__, Worded):
        reason = error.__cause__.text.ru
    elif field := re.search("field `(.*)`", words):
        reason += f" «{field[1]}»"
    elif byte := re.search(r"\(byte (\d+)\)", words):
        place = f"байт {byte[1]}"
    return Text(str(error), f"{reason} ({place.replace('`', '')})" if place else reason)


def suggest(name: str, known: Iterable[str]) -> Text:
    """The nearest right name, or else all of them.

    >>> suggest("levle", ["level", "seed"]).en
    'Did you mean "level"?'
    """
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name[:100].casefold(), by_folded, n=1)
    if nearest:
        return Text('Did you mean "{name}"?', "Возможно, имелось в виду «{name}»?").format(name=by_folded[nearest[0]])
    return Text("Choose from: {names}.", "Выберите из списка: {names}.").format(names=", ".join(by_folded.values()))


def require_extra(extra: str, purpose: Text, *modules: str) -> None:
    """Refuse before the run starts if an optional dependency is missing."""
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        raise OilcertError(
            Text(
                "{purpose} needs {missing}, which is not installed. "
                'In the oilcert checkout, run: python -m pip install ".[{extra}]" (the extra oilcert[{extra}]).',
                "{purpose}: не установлен нужный пакет {missing}. "
                'В папке oilcert выполните: python -m pip install ".[{extra}]" (дополнение oilcert[{extra}]).',
            ).format(purpose=purpose, missing=", ".join(missing), extra=extra)
        )
