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
    "openpyxl.reader.excel": ["ExcelReader.read"],
    "openpyxl.workbook.workbook": ["Workbook.__init__", "Workbook.save"],
    "pymodbus.client.base": ["ModbusBaseSyncClient.execute"],
    "yaml": ["dump_all", "load"],
}


class Tracing:
    def __init__(self):
        self._thread = threading.local()

    def _tracers(self, is_on):
        """The present one and the wanted one. Each thread has its own."""
        usual = sys.gettrace()
        self._thread.tracer = usual or getattr(self._thread, "tracer", None)
        return usual, self._thread.tracer if is_on else None

    def _switched(self, function, is_on):
        @wraps(function)
        def switched(*arguments, **options):
            usual, wanted = self._tracers(is_on)
            sys.settrace(wanted)
            try:
                return function(*arguments, **options)
            finally:
                sys.settrace(usual)

        return switched

    def _hook(self, is_on):
        usual, wanted = self._tracers(is_on)
        sys.settrace(wanted)
        try:
            return (yield)
        finally:
            sys.settrace(usual)

    def _exempt_calls(self, module):
        for name in _UNTRACED_CALLS.get(module.__name__, ()):
            *path, last = name.split(".")
            holder = reduce(getattr, path, module)
            setattr(holder, last, self._switched(getattr(holder, last), False))

    def follow_imports(self):
        execute = {is_on: self._switched(SourceFileLoader.exec_module, is_on) for is_on in (True, False)}

        def exec_module(loader, module):
            execute[module.__name__.partition(".")[0] in _MEASURED](loader, module)
            self._exempt_calls(module)

        SourceFileLoader.exec_module = exec_module
        for name in _UNTRACED_CALLS.keys() & sys.modules.keys():
            self._exempt_calls(sys.modules[name])

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection(self):
        return (yield from self._hook(False))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtestloop(self):
        return (yield from self._hook(False))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_fixture_setup(self):
        return (yield from self._hook(True))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self):
        return (yield from self._hook(True))


def narrow_tracing(config):
    if type(sys.gettrace()).__name__ == "CTracer":
        plugin = Tracing()
        plugin.follow_imports()
        config.pluginmanager.register(plugin)
