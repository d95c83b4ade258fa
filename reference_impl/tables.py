"""A whole table of a standard, computed."""

from dataclasses import dataclass

from reference_impl.arrays import Array
from reference_impl.limits import refusal


@dataclass(frozen=True, eq=False)
class Table:
    """A table laid out as its document prints it.

    `values[i, j]` is the cell in `rows[i]` and `columns[j]`, in the unit of its operation and
    rounded as in print, where it reads `values[i, j] / scale` with `decimals[j]` decimals.
    `row_name` and `column_name` are the inputs that the labels give; where the columns are
    operations, as in A.1, `column_name` is "op". If `band_width` is not zero, each label is the
    start of a band that wide.
    """

    name: str
    title: str
    row_name: str
    rows: tuple[float, ...]
    column_name: str
    columns: tuple[float, ...] | tuple[str, ...]
    values: Array
    decimals: tuple[int, ...]
    scale: float = 1.0
    band_width: float = 0.0

    def __repr__(self) -> str:
        return f"<Table {self.name}, {len(self.rows)} by {len(self.columns)}: {self.title}>"


def check_table_name(name: str, names: tuple[str, ...]) -> None:
    """Refuse a table that the document does not have."""
    if name not in names:
        listed = ", ".join(names)
        raise refusal(
            f"There is no table {name!r}. The tables are: {listed}.", f"Таблицы «{name}» нет. Есть таблицы: {listed}."
        )
