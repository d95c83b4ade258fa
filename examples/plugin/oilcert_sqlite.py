"""An adapter for calculations written as SQLite queries, whose parameters are named after the inputs."""

import math
import sqlite3
from dataclasses import dataclass

from conformance import Adapter, CalculatorError, Description, Target


@dataclass
class Manifest:
    adapter: str
    standards: list[str]
    operations: dict[str, str]
    """The file with each operation's query."""
    name: str = ""
    version: str = ""


class SqliteAdapter(Adapter):
    def __init__(self, target: Target) -> None:
        self._manifest = target.read_manifest(Manifest)
        paths = {op: target.beside(file) for op, file in self._manifest.operations.items()}
        try:
            self._queries = {op: path.read_text(encoding="utf-8-sig") for op, path in paths.items()}
        except (OSError, UnicodeError) as error:
            raise CalculatorError(f"{target.name}: cannot read a query: {error}.") from error
        self.files = tuple(paths.values())
        self._database = sqlite3.connect(":memory:")
        # Not every build of SQLite has it.
        self._database.create_function("exp", 1, math.exp)

    def describe(self) -> Description:
        manifest = self._manifest
        supports = {standard: list(self._queries) for standard in manifest.standards}
        return Description(name=manifest.name, version=manifest.version, supports=supports)

    def calculate(self, standard: str, op: str, inputs: dict[str, float]) -> object:
        return self._database.execute(self._queries[op], inputs).fetchone()[0]

    def close(self) -> None:
        self._database.close()
