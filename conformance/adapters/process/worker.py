"""The child process in which Python functions run: a calculator's own, or those that call into other code.

It runs in the vendor's own environment, so it needs only Python 3.8 and the standard library. Commands and replies are
JSON lines. Inputs and answers lie in a file that both sides map, so every answer outlives a crash of the next case.
"""

from __future__ import annotations

import faulthandler
import importlib
import inspect
import io
import itertools
import json
import math
import mmap
import os
import sys
import traceback
import types
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Callable

_MESSAGES_SENT = 1000
_LOOP = """
def loop(_function, _rows, _slots, _fail):
    for _index, {names} in _rows:
        try:
            _value = _function({keywords})
            _slots[_index] = _value if type(_value) is float and _value - _value == 0.0 else as_number(_value)
        except BaseException as _error:
            _fail(_index, _error)
"""


class Refusal(ValueError):
    """Why there is no answer, as a code and its values. The parent has the words for them, in both languages.

    A worker file that runs inside this one cannot import it, and gives its own exception the same attribute.
    """

    def __init__(self, code: str, **values: Any) -> None:
        super().__init__(code, values)
        self.oilcert_refusal = [code, values]


def as_number(value: Any) -> float:
    """A finite float, or a Refusal."""
    if isinstance(value, (str, bytes)) and "," in repr(value):
        raise Refusal("decimal_comma", value=repr(value)[:80])
    try:
        if isinstance(value, (str, bytes, bytearray, complex)) or type(value).__name__.startswith(("bool", "complex")):
            raise TypeError
        number = float(value)
    except Exception:
        raise Refusal("no_number", value=repr(value)[:80]) from None
    if not math.isfinite(number):
        raise Refusal("not_finite", value=str(number))
    return number


def _reason(error: BaseException) -> Any:
    return vars(error).get("oilcert_refusal") or describe_exception(error)


def describe_exception(error: BaseException) -> str:
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    words = traceback.format_exception_only(type(error), error)[-1].strip()[:500]
    if isinstance(error, SyntaxError):
        return f"{words} ({error.filename}, line {error.lineno})"
    code = trace.tb_frame.f_code if trace else None
    if trace is None or code is None or code.co_filename.startswith("<") or trace.tb_frame.f_globals is globals():
        return words
    return f"{words} ({Path(code.co_filename).name}, line {trace.tb_lineno})"


class PythonCalculator:
    """A module, object or dict with a function for each operation."""

    def __init__(self, holder: Any, module: Any = None) -> None:
        self._holder = holder() if inspect.isclass(holder) else holder
        self._module = module

    def _member(self, name: str) -> Any:
        return self._holder.get(name) if isinstance(self._holder, dict) else getattr(self._holder, name, None)

    def function(self, standard: str, op: str) -> Callable[..., Any]:
        if isinstance(self._holder, dict) and "_function" in self._holder:
            chosen: Callable[..., Any] = self._holder["_function"](standard, op)
            return chosen
        function: Callable[..., Any] = self._member(op)
        signature = _signature(function)
        if signature and "standard" in signature.parameters:
            return partial(function, standard=standard)
        return function

    def inventory(self, inputs_by_op: dict[str, list[str]]) -> dict[str, Any]:
        """Its declarations, the names of its functions, and those that cannot take their operation's inputs."""
        found: dict[str, Any] = {"unfit": {}}
        for key in ("STANDARDS", "OPERATIONS", "NAME", "VERSION", "RESOLUTION", "INPUT_RESOLUTION", "RANGES"):
            declared = self._member(key)
            found[key.lower()] = getattr(self._module, key, None) if declared is None else declared
        # These two names were free in release 1.0.0, so a calculator may use them for something else.
        if not _is_names(found["operations"]):
            found["operations"] = None
        if not isinstance(found["input_resolution"], Mapping):
            found["input_resolution"] = None
        names = list(self._holder) if isinstance(self._holder, dict) else dir(self._holder)
        names = [name for name in dict.fromkeys([*names, *inputs_by_op]) if not str(name).startswith("_")]
        found["functions"] = [name for name in names if self._is_function(name)]
        for op in set(found["functions"]) & set(inputs_by_op):
            signature = _signature(self._member(op))
            if signature:
                given = [*inputs_by_op[op], *(["standard"] if "standard" in signature.parameters else [])]
                try:
                    signature.bind(**dict.fromkeys(given))
                except TypeError:
                    found["unfit"][op] = ", ".join(signature.parameters)
        found["file"] = getattr(self._module or self._holder, "__file__", None)
        plain: dict[str, Any] = json.loads(json.dumps(found, default=_plain))
        return plain

    def loaded(self, before: set[str]) -> dict[str, Any]:
        """The files of the code that it has loaded: as it lists them itself, or else the modules new since `before`."""
        own_list = self._member("_loaded_files") if isinstance(self._holder, dict) else None
        if own_list:
            return {"files": [str(path) for path in own_list()], "whole": True}
        return {"files": module_files(set(sys.modules) - before), "whole": False}

    def _is_function(self, name: str) -> bool:
        try:
            return callable(self._member(name))
        except Exception:
            return False


def module_files(names: Iterable[str]) -> list[str]:
    # Not getattr, which would make a lazy module load.
    modules = [module for module in map(sys.modules.get, names) if issubclass(type(module), types.ModuleType)]
    files = [object.__getattribute__(module, "__dict__").get("__file__") for module in modules]
    return [os.path.abspath(file) for file in files if isinstance(file, str)]  # noqa: PTH100


def runtime_homes() -> list[str]:
    """The folders and archives of the interpreter and its standard library."""
    library = Path(os.path.realpath(getattr(os, "__file__", sys.executable))).parent
    base = Path(os.path.realpath(sys.base_prefix))
    # Windows keeps the interpreter's own libraries beside it.
    folders = [base / "DLLs", *base.glob("*.dll"), *base.glob("*.pyd")] if os.name == "nt" else []
    return [*map(str, [library, *folders]), os.path.realpath(sys.executable), getattr(sys, "_MEIPASS", str(library))]


def _is_names(value: Any) -> bool:
    return isinstance(value, (list, tuple, set, frozenset)) and all(isinstance(item, str) for item in value)


def _signature(function: Any) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        return None


def _plain(value: Any) -> Any:
    if isinstance(value, (set, frozenset)):
        return sorted(value)
    if hasattr(value, "items"):
        return dict(value.items())
    if hasattr(value, "tolist"):
        return value.tolist()
    return float(value) if hasattr(value, "__float__") else str(value)


def _load(setup: dict[str, Any]) -> PythonCalculator:
    if setup["file"]:
        path = Path(setup["file"])
        if setup["arguments"] is None:
            sys.path.insert(0, str(path.parent))
        module = types.ModuleType("calculator_" + path.stem if path.stem in sys.modules else path.stem)
        module.__file__ = str(path)
        sys.modules[module.__name__] = module
        # From the source: cached bytecode can be stale after an edit within the same second.
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), module.__dict__)
    else:
        sys.path.insert(0, str(Path.cwd()))
        module = importlib.import_module(setup["module"])
    holder: Any = module
    for name in filter(None, setup["attribute"].split(".")):
        holder = getattr(holder, name)
    return PythonCalculator(holder if setup["arguments"] is None else holder(**setup["arguments"]), module)


def _hook_if_embedded() -> None:
    """The hook that lists the code which runs comes by PYTHONPATH, and an embedded Python does not read that."""
    if sys.flags.ignore_environment and "OILCERT_LOADED" in os.environ:
        hook: dict[str, Any] = {"__name__": "hook"}
        exec(Path(os.environ["OILCERT_LOADED"], "python", "sitecustomize.py").read_bytes(), hook)
        hook["_watch"]()


def _start_coverage(setup: dict[str, Any]) -> Any:
    import coverage

    measurement = coverage.Coverage(
        data_file=str(Path(setup["folder"]) / "coverage"),
        data_suffix=True,
        branch=True,
        config_file=False,
        source_pkgs=None if setup["file"] else [setup["module"].split(".")[0]],
        omit=[__file__],
    )
    measurement.start()
    return measurement


def _unreached(setup: dict[str, Any]) -> dict[str, Any]:
    import coverage

    report = Path(setup["folder"]) / "unreached.json"
    combined = coverage.Coverage(data_file=str(Path(setup["folder"]) / "coverage"), config_file=False)
    combined.combine(keep=True)
    combined.json_report(outfile=str(report), ignore_errors=True)
    files: dict[str, Any] = json.loads(report.read_text(encoding="utf-8"))["files"]
    return {name: [file["missing_lines"], file.get("missing_branches", [])] for name, file in files.items()}


def _answer(function: Callable[..., Any], command: dict[str, Any], slots: Any, reply: Callable[..., None]) -> None:
    """The first `count` slots take the answers, with infinity for a failure; the input columns follow them."""
    count, names = command["count"], command["inputs"]
    columns = [slots[count * place : count * (place + 1)].tolist() for place in range(1, len(names) + 1)]
    columns = [list(map(int, column)) if name in command["whole"] else column for name, column in zip(names, columns)]
    # Keywords spelt out are ten times cheaper than a dict for each case. The names come from oilcert's catalogue.
    loop = _LOOP.format(names=", ".join(names), keywords=", ".join(f"{name}={name}" for name in names))
    scope: dict[str, Any] = {"as_number": as_number}
    exec(loop, scope)
    failures = itertools.count()

    def fail(index: int, error: BaseException) -> None:
        if next(failures) < _MESSAGES_SENT:
            reply(failed=index, reason=_reason(error))
        slots[index] = math.inf

    scope["loop"](function, zip(range(count), *columns), slots, fail)


def _function_for(calculator: PythonCalculator, command: dict[str, Any]) -> Callable[..., Any]:
    """A calculator that cannot be switched to the standard fails each case with the reason."""
    try:
        return calculator.function(command["standard"], command["op"])
    except Exception as error:
        refusal = error

    def refuse(**_: float) -> None:
        raise refusal.with_traceback(None)

    return refuse


def main() -> None:
    # The calculator's prints go to stderr and its input is empty, so it cannot touch the channel.
    commands, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout = sys.stderr
    sys.dont_write_bytecode = True
    faulthandler.enable()

    def reply(**fields: Any) -> None:
        replies.write(json.dumps(fields).encode("ascii") + b"\n")
        replies.flush()

    setup = json.loads(commands.readline())
    sys.argv = [setup["file"] or setup["module"]]
    with (Path(setup["folder"]) / "slots").open("r+b") as shared:
        slots = memoryview(mmap.mmap(shared.fileno(), 0)).cast("d")
    try:
        _hook_if_embedded()
        measurement = _start_coverage(setup) if setup["coverage"] else None
        ours = set(sys.modules)
        reply(started=os.getpid(), homes=runtime_homes())
        commands.readline()
        calculator = _load(setup)
        reply(inventory=calculator.inventory(setup["operations"]), loaded=calculator.loaded(ours))
    except BaseException as error:
        reply(unloadable=_reason(error))
        return
    for line in commands:
        command = json.loads(line)
        if "op" in command:
            _answer(_function_for(calculator, command), command, slots, reply)
        if measurement:
            measurement.save()
        loaded = calculator.loaded(ours) if command.get("loaded") else None
        if "unreached" in command:
            before = set(sys.modules)
            reply(done=_unreached(setup))
            ours |= set(sys.modules) - before
        else:
            reply(done=True, loaded=loaded)


if __name__ == "__main__":
    main()
