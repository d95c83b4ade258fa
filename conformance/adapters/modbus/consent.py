"""Show what a run would write to a device, and ask. Until the answer is yes, the device is only read."""

from conformance.adapters.base import Target
from conformance.adapters.modbus.layout import Layout
from conformance.adapters.modbus.link import Link, RefusedError
from conformance.adapters.modbus.registers import Register, Words
from conformance.adapters.modbus.restoring import RestoringWriter
from conformance.errors import CalculatorError, OilcertError
from conformance.text import Text, printable

_HEADING = Text("oilcert will write test values to {device}:", "oilcert запишет проверочные значения в {device}:")
_LINE = Text.verbatim("  {register}, {state}: {uses}")
_NOW = Text("now {value}", "сейчас {value}")
_SET_AT_THE_END = Text("write-only, gets {value} at the end", "только для записи, по окончании получит {value}")
_NOT_PUT_BACK = Text("write-only, NOT put back", "только для записи, НЕ восстанавливается")
_LONG_NUMBER = Text(
    "Warning: {register} may be a manual's number with the table's digit in front. It is used as it stands; if so, "
    'write {shorter} with "first_address: 1".',
    "Внимание: {register} — возможно, номер из руководства, в котором первая цифра означает таблицу. Он используется "
    "как есть; если это так, укажите {shorter} и «first_address: 1».",
)
_OUT_OF_SERVICE = Text(
    "The device must be out of service. The values above are put back at the end, also after Ctrl-C.",
    "Устройство должно быть выведено из работы. Указанные выше значения будут восстановлены по окончании, в том числе "
    "после Ctrl-C.",
)
_UNREADABLE = Text(
    "{error} Nothing was written. Check the connection's settings, and the addresses and first_address in {manifest}.",
    "{error} Ничего не записано. Проверьте параметры соединения, а также адреса и first_address в {manifest}.",
)
_MAY_BE_WRITE_ONLY = Text(
    ' If this constant\'s register cannot be read, give it "write_only: true".',
    " Если регистр этой константы недоступен для чтения, укажите для неё «write_only: true».",
)
_NO_CONSENT = Text(
    "Nothing was written, since writing to the device needs your consent. Answer yes at the prompt, or give "
    "--allow-writes.",
    "Ничего не записано: для записи в устройство нужно ваше согласие. Ответьте утвердительно на запрос или укажите "
    "--allow-writes.",
)


def consented_writer(link: Link, layouts: list[Layout], target: Target) -> RestoringWriter:
    uses: dict[Register, dict[Text, None]] = {}
    for layout in layouts:
        for register, use in layout.written_registers():
            uses.setdefault(register, {})[use] = None
    only_read = [register for layout in layouts for register in (layout.result, layout.flag) if register]
    warnings = [
        _LONG_NUMBER.format(register=register.name, shorter=register.shorter_number)
        for register in dict.fromkeys([*uses, *only_read])
        if register.shorter_number
    ]
    try:
        write_only = _write_only(link, layouts)
        lines = [
            _LINE.format(
                register=register.name,
                state=_state(link, register, write_only, layouts),
                uses=Text.verbatim(", ").join(purposes),
            )
            for register, purposes in uses.items()
        ]
        for register in only_read:
            link.read(register)
    except CalculatorError as error:
        refusal = _UNREADABLE.format(error=error, manifest=target.name)
        raise CalculatorError(Text.verbatim(" ").join([refusal, *warnings[:1]])) from error
    heading = _HEADING.format(device=Text(printable(link.name.en), printable(link.name.ru)))
    if not target.consent(Text.verbatim("\n").join([heading, *lines, *warnings, _OUT_OF_SERVICE])):
        raise OilcertError(_NO_CONSENT)
    # The values are read again: the answer may have taken a while.
    signals = [register for layout in layouts for register in (layout.trigger, layout.flag) if register]
    return RestoringWriter(link, uses, signals, write_only)


def _write_only(link: Link, layouts: list[Layout]) -> dict[Register, Words | None]:
    """Each with what it gets at the end. A start register need not be declared such, since its idle value is known."""
    found: dict[Register, Words | None] = {}
    for layout in layouts:
        found |= layout.write_only
        if layout.trigger and layout.start:
            try:
                link.read(layout.trigger)
            except RefusedError:
                found[layout.trigger] = (layout.start.idle,)
    return found


def _state(link: Link, register: Register, write_only: dict[Register, Words | None], layouts: list[Layout]) -> Text:
    if register in write_only:
        last = write_only[register]
        return _NOT_PUT_BACK if last is None else _SET_AT_THE_END.format(value=register.show(last))
    try:
        return _NOW.format(value=register.show(link.read(register)))
    except RefusedError as error:
        if any(register in dict(layout.constants) for layout in layouts):
            raise CalculatorError(error.text + _MAY_BE_WRITE_ONLY) from error
        raise
