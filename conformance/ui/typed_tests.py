"""The cases and the saved answers of a calculator that is read by eye."""

from functools import lru_cache

import msgspec
from filelock import FileLock

from conformance.adapters.sheets.keyboard import KeyboardTest, keyboard_test
from conformance.standards import find_operation
from conformance.ui.store import Run, Typing, keep


def planned(typing: Typing) -> KeyboardTest:
    return _planned(msgspec.json.encode(typing))


@lru_cache(maxsize=8)
def _planned(encoded: bytes) -> KeyboardTest:
    typing = msgspec.json.decode(encoded, type=Typing)
    operations = [find_operation(*name.split("/")) for name in typing.operations]
    return keyboard_test(operations, typing.count, typing.seed, typing.fresh_seed, typing.device)


def record(run: Run, test: KeyboardTest, answers: dict[int, str]) -> None:
    """Add to what the sheet holds. When this returns, the answers are on the disk."""
    with FileLock(run.folder / ".typing"):
        merged = (test.saved(run.target) if run.target.exists() else {}) | answers
        keep(run.target, lambda fresh: test.save(merged, fresh))
