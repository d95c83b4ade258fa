"""Keep coverage's tracer off code that is not measured: before Python 3.12 it doubles the time of all that it sees.

The tracer is on for test bodies, fixtures' set-up and the import of our modules. It is off for pytest's own work,
other imports, and the busiest calls into libraries. So a line can be missed here, but never counted wrongly.
"""

import sys
import threading
from functools import reduce, wraps
from importlib.machinery import SourceFileLoader

import pytest

_MEASURED = ("conformance", "reference_impl")
_UNTRACED_CALLS = {
    "http.server": ["BaseHTTPRequestHandler.handle"],
    "httpx._client": ["BaseClient.build_request", "Client.send"],
    "hypothesis.internal.charmap": ["charmap"],
    "hypothesis.internal.conjecture.providers": ["_get_local_constants"],
    "jinja2.environment": ["Environment.compile"],
    "matplotlib.figure": ["Figure.savefig"],
    "openpyxl.reader.excel": ["ExcelReader.read"],
    "openpyxl.workbook.workbook": ["Workbook.__init__", "Workbook.save"],
    "pymodbus.client.base": ["ModbusBaseSyncClient.execute"],
    "pypdf._page": ["PageObject.extract_text"],
    "yaml": ["dump_all", "load"],
}
_thread = threading.local()


def _is_coverage(tracer):
    return type(tracer).__name__ == "CTracer"


def _tracers(is_on):
    """The present one and the wanted one. Each thread has its own, and a debugger's is left alone."""
    usual = sys.gettrace()
    if _is_coverage(usual):
        _thread.tracer = usual
    elif usual:
        return usual, usual
    return usual, getattr(_thread, "tracer", None) if is_on else None


def _switched(function, is_on):
    @wraps(function)
    def switched(*arguments, **options):
        usual, wanted = _tracers(is_on)
        if wanted is usual:
            return function(*arguments, **options)
        sys.settrace(wanted)
        try:
            return function(*arguments, **options)
        finally:
            sys.settrace(usual)

    return switched


def untraced(function):
    """What it runs counts for no coverage."""
    return _switched(function, False)


def _hook(is_on):
    usual, wanted = _tracers(is_on)
    sys.settrace(wanted)
    try:
        return (yield)
    finally:
        sys.settrace(usual)


class _Phases:
    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection(self):
        return (yield from _hook(False))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtestloop(self):
        return (yield from _hook(False))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_fixture_setup(self):
        return (yield from _hook(True))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self):
        return (yield from _hook(True))


def _exempt_calls(module):
    for name in _UNTRACED_CALLS.get(module.__name__, ()):
        *path, last = name.split(".")
        holder = reduce(getattr, path, module)
        setattr(holder, last, untraced(getattr(holder, last)))


def _follow_imports():
    execute = {is_on: _switched(SourceFileLoader.exec_module, is_on) for is_on in (True, False)}

    def exec_module(loader, module):
        execute[module.__name__.partition(".")[0] in _MEASURED](loader, module)
        _exempt_calls(module)

    SourceFileLoader.exec_module = exec_module
    for name in _UNTRACED_CALLS.keys() & sys.modules.keys():
        _exempt_calls(sys.modules[name])


def narrow_tracing(config):
    if _is_coverage(sys.gettrace()):
        _follow_imports()
        config.pluginmanager.register(_Phases())
