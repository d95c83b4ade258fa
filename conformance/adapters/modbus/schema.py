"""The keys of a Modbus device's manifest. Nothing that decides where a write goes has a default."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from conformance.adapters.manifest import BaseManifest, BaseOperation
from conformance.errors import WrongValueError
from conformance.text import Text

Address = Annotated[int, Meta(ge=0)]
Seconds = Annotated[float, Meta(ge=0, le=3600)]
Word = Annotated[int, Meta(ge=0, le=0xFFFF)]
Kind = Literal["float32", "float64", "int16", "uint16", "int32", "uint32", "int64", "uint64"]
Order = Literal["ABCD", "CDAB", "BADC", "DCBA"]
Table = Literal["holding", "input", "coil", "discrete"]


class Tcp(Struct, kw_only=True):
    host: str
    port: Annotated[int, Meta(ge=1, le=0xFFFF)] = 502
    framing: Literal["tcp", "rtu"] = "tcp"


class Rtu(Struct, kw_only=True):
    port: str
    baud: Annotated[int, Meta(ge=50, le=10_000_000)]
    parity: Literal["none", "even", "odd"]
    stop_bits: Literal[1, 2] = 1


class Number(Struct, kw_only=True):
    address: Address
    table: Literal["holding", "input"] = "holding"
    type: Kind | None = None
    order: Order | None = None


class Constant(Struct, kw_only=True):
    """Written before the cases, such as the switch to a test mode."""

    address: Address
    table: Literal["holding", "coil"] = "holding"
    type: Kind = "uint16"
    order: Order | None = None
    value: float
    write_only: bool = False
    """It cannot be read, or reads as something else, as a password does."""
    restore: float | None = None
    """What a write-only register gets at the end."""

    def __post_init__(self) -> None:
        if self.restore is not None and not self.write_only:
            raise WrongValueError(
                Text(
                    '"restore" needs "write_only: true". Any other register gets its earlier value back.',
                    "«restore» задаётся только вместе с «write_only: true». В остальные регистры возвращается прежнее "
                    "значение.",
                )
            )


class Start(Struct, kw_only=True):
    """Set to `idle` before the inputs are written, and to `value` after."""

    address: Address
    table: Literal["holding", "coil"] = "holding"
    value: Word = 1
    idle: Word = 0


class Ready(Struct, kw_only=True):
    """The result is ready while this register, or one bit of it, equals `value`."""

    address: Address
    table: Table = "holding"
    bit: Annotated[int, Meta(ge=0, le=15)] | None = None
    value: Word = 1
    clear: bool = False
    """The device leaves it to us to take the flag down."""


class Entry(BaseOperation, kw_only=True):
    inputs: dict[str, Address | Number]
    result: Address | Number
    constants: list[Constant] = field(default_factory=list)
    start: Start | None = None
    ready: Ready | None = None
    settle: Seconds | None = None


class Manifest(BaseManifest, kw_only=True):
    tcp: Tcp | None = None
    rtu: Rtu | None = None
    device: Annotated[int, Meta(ge=0, le=255)]
    first_address: Literal[0, 1]
    type: Kind | None = None
    order: Order | None = None
    write_separately: bool = False
    constants: list[Constant] | dict[str, str | dict[str, str]] = field(default_factory=list)  # type: ignore[assignment]
    """Registers with their values; or names, as in any manifest, whose registers stand among the inputs."""
    start: Start | None = None
    ready: Ready | None = None
    settle: Seconds | None = None
    operations: dict[str, Entry]

    def __post_init__(self) -> None:
        if (self.tcp is None) == (self.rtu is None):
            raise WrongValueError(
                Text(
                    'give the address of the device under either "tcp" or "rtu". There is no default.',
                    "укажите адрес устройства либо в «tcp», либо в «rtu». Адреса по умолчанию нет.",
                )
            )
        if self.tcp and not self.tcp.host.strip():
            raise WrongValueError(
                Text('"host" is empty. There is no default address.', "значение «host» пусто. Адреса по умолчанию нет.")
            )
        if self.device == 0 and (self.tcp is None or self.tcp.framing == "rtu"):
            raise WrongValueError(
                Text(
                    '"device: 0" would write to every device on the line. Give the address of one.',
                    "при «device: 0» запись шла бы во все устройства на линии. Укажите адрес одного из них.",
                )
            )
