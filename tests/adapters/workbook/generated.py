"""Seeded random formulas of the constructs that the embedded engine may be trusted with."""

from random import Random

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from conformance.adapters.workbook import tested

SHEET = "S"
INPUTS = ("B1", "B2", "B3")
# C1 is empty, and so is C5, inside the ranges.
FIXED = {"C2": "Нефть", "C3": 613.97226, "C4": -0.2, "C6": 15, "C7": "=B2>20", "C8": '=IF(B3>1,"",B3)', "C9": True}
NUMBERS = (
    "1",
    "2",
    "0.1",
    "0.2",
    "0.5",
    "15",
    "1.005",
    "1E-3",
    "10",
    "0",
    "850",
    "C3",
    "C4",
    "C6",
    "C1",
    "k_0",
    "twice",
)
TEXTS = ('"нефть"', '"crude"', '""', "C2", "C8")
RANGES = ("B1:B3", "C1:C6", "$B$2:$C$4", "T!B1:B40", "C8", "C2", "inputs")


class Formulas:
    def __init__(self, seed):
        self._random = Random(seed)
        self._pick = self._random.choice
        self.used = set()

    def value(self, depth=3):
        roll = self._random.random()
        if depth == 0 or roll < 0.1:
            return self._pick(TEXTS if self._random.random() < 0.04 else (*INPUTS * 6, *NUMBERS))
        if roll < 0.45:
            return self._arithmetic(depth - 1)
        if roll < 0.6:
            return self._lookup(depth - 1)
        return self._call(self._pick([name for name in tested.FUNCTIONS if name not in tested.CONDITIONS]), depth - 1)

    def condition(self, depth):
        if depth and self._random.random() < 0.35:
            return self._pick(("C7", "C9", *[self._call(self._pick(sorted(tested.CONDITIONS)), depth - 1)] * 6))
        operator = self._use(self._pick((*tested.EQUALITIES, *tested.ORDERS)))
        if operator in tested.EQUALITIES and self._random.random() < 0.4:
            return self._pick((*TEXTS, "C1", "B3")) + operator + self._pick((*TEXTS, "0"))
        return f"{self._operand(depth)}{operator}{self._operand(depth)}"

    def circle(self):
        """For E1 and E2: a substitution that converges."""
        small = f"{self._random.uniform(20, 600):.3f}*(B2-{self._pick(('15', 'C6', 'B3'))})/E1^2"
        return ["IF(ISNUMBER(E2),IF(E2>0,E2,B1),B1)", self._pick(("B1*EXP({})", "B1/(1-{})", "B1+E1*{}")).format(small)]

    def _operand(self, depth):
        return next(value for value in iter(lambda: self.value(depth), None) if not value.startswith('"'))

    def _arithmetic(self, depth):
        operator, first = self._use(self._pick((*tested.ARITHMETIC, "+", "-", "*", "*", "/"))), self.value(depth)
        if operator == "%":
            return f"({first})%"
        if operator == "^":
            return f"{self._pick(('', '-'))}({first})^{self._pick(('2', '-1', '0.5', '3', 'B3'))}"
        second = f"({self.condition(depth)})" if self._random.random() < 0.1 else self.value(depth)
        return self._pick(("{}{}{}", "({}{}{})", "-({}{}{})")).format(first, operator, second)

    def _lookup(self, depth):
        name, exact = self._use(self._pick(tested.LOOKUPS)), self._pick((",0", ",FALSE"))
        mode = self._pick(("", ",1", ",TRUE", exact))
        key = self._pick(("B3", "ROUND(B3*5,0)/5", "ROUND(B3/0.2,0)*0.2", "B2/10", self.value(depth)))
        match = f"MATCH({key},T!$A$1:$A$40{self._pick(('', ',1', ',0'))})"
        word = self._pick((*TEXTS, "B3"))
        return self._pick(
            {
                "VLOOKUP": [f"VLOOKUP({key},grid,{self._pick('234')}{mode})", f"VLOOKUP({word},T!E1:F3,2{exact})"],
                "HLOOKUP": [f"HLOOKUP({key},T!H1:K2,2{mode})"],
                "MATCH": [match, f"MATCH({word},T!E1:E3,0)"],
                "INDEX": [f"INDEX(T!B1:B40,{match})", f"INDEX(grid,{match},{self._pick('23')})", "INDEX(T!H2:K2,3)"],
            }[name]
        )

    def _call(self, name, depth):
        form = tested.FUNCTIONS[self._use(name)]
        letters = form.rstrip("+?")
        letters += letters[-1:] * self._random.randrange(3) if form.endswith("+") else ""
        letters = letters[: len(letters) - self._random.randrange(2)] if form.endswith("?") else letters
        make = {
            "x": lambda: self.value(depth),
            "c": lambda: self.condition(depth),
            "n": lambda: self._pick(("0", "1", "2", "4", "-1")),
            "r": lambda: self._pick((self._pick(RANGES), self._operand(depth))),
        }
        arguments = [make[letter]() for letter in letters]
        if name == "POWER":
            # Below 1e-308 Excel and the embedded engine give zero, and LibreOffice an error.
            arguments[1] = self._pick(("2", "-2", "0.5", "B3", "B2/50"))
        if name == "CHOOSE":
            arguments[0] = self._pick(("1", "2", "1+B3/10", arguments[0]))
        return f"{name}({','.join(arguments)})"

    def _use(self, construct):
        self.used.add(construct)
        return construct


def workbook(formulas):
    """With the formulas down column E."""
    book = openpyxl.Workbook()
    sheet, table = book.active, book.create_sheet("T")
    sheet.title = SHEET
    for address, content in (dict(zip(INPUTS, (850, 20, 1), strict=True)) | FIXED).items():
        sheet[address] = content
    for row in range(40):
        table.append([round(row * 0.2, 1), 800 + row * 1.7, None if row % 7 == 0 else row % 5])
    for row, word in enumerate(("Бензин", "НЕФТЬ", "Crude"), 1):
        table.cell(row, 5, word), table.cell(row, 6, row * 100.5)
    for column, key in enumerate((0, 0.6, 3, 800), 8):
        table.cell(1, column, key), table.cell(2, column, column / 3)
    names = {"k_0": "613.97", "twice": "S!$B$2+S!$B$2", "grid": "T!$A$1:$C$40", "inputs": "S!$B$1:$B$3"}
    for name, meaning in names.items():
        book.defined_names[name] = DefinedName(name, attr_text=meaning)
    for row, formula in enumerate(formulas, 1):
        sheet.cell(row, 5, "=" + formula)
    return book


def cases(seed, count):
    """As people type them, on which rounding is hardest, and with every digit."""
    random = Random(seed)
    drawn = [[random.uniform(*ends) for ends in ((760, 914), (0, 100), (0, 8))] for _ in range(count)]
    typed = [[round(value, (0, 1, 1, 2, 3, 17)[place % 6]) for value in case] for place, case in enumerate(drawn)]
    return [[850.0, 15.0, 0.0], [800.05, 32.4, 0.6], *typed]
