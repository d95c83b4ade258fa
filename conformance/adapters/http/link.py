"""The connection to a service: kept alive, with time-outs, bounded retries and a bounded response."""

import ipaddress
import logging
import socket
import ssl
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any

import httpx

from conformance.adapters.base import Batch
from conformance.adapters.http.secret import Secret
from conformance.data.answers import Message, Wording
from conformance.errors import CalculatorError, ConnectionLostError
from conformance.files.decoding import MEBIBYTE, detect_encoding
from conformance.text import Text
from conformance.version import VERSION

MAX_RESPONSE = MEBIBYTE
LONGEST_WAIT = 120.0
FIRST_WAIT = 0.25
_BUSY = (429, 503)
_LOST_ON_THE_WAY = (408, 502, 504)

_STATUS = Wording("http_status", Text.verbatim("HTTP {status}"))
_STATUS_WITH_WORDS = Wording("http_status", Text.verbatim("HTTP {status} {words}"))
_TIMEOUT = Wording("timeout", Text("no answer within {seconds:g} s", "нет ответа за {seconds:g} с"))
_STOPPED = Wording("run_stopped", Text("the run was stopped", "проверка остановлена"))
_BROKE = Wording("connection_broke", Text("the connection broke ({reason})", "соединение разорвано ({reason})"))
_CANNOT_UNPACK = Text("the response cannot be unpacked", "ответ не удаётся распаковать")


@dataclass(eq=False)
class NoResponseError(Exception):
    """This request was lost at every attempt, though the service can still be reached."""

    message: Message


@dataclass(eq=False)
class TooSlowError(Exception):
    """The service took the request, and did not answer in time."""

    message: Message


@dataclass(frozen=True)
class Response:
    status: int
    text: str
    headers: httpx.Headers


def status_message(status: int, redacted_words: str) -> Message:
    return _STATUS_WITH_WORDS(status=status, words=redacted_words) if redacted_words else _STATUS(status=status)


def is_loopback(host: str) -> bool:
    name = host.rstrip(".").lower()
    with suppress(OSError, ValueError):
        name = socket.inet_ntoa(socket.inet_aton(name))
    try:
        address = ipaddress.ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


def retry_after(header: str) -> float | None:
    """Seconds to wait, from a number or a date."""
    with suppress(ValueError):
        if (seconds := float(header)) >= 0:
            return seconds
    with suppress(ValueError, OverflowError):
        moment = parsedate_to_datetime(header)
        return max(0.0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())
    return None


class Link:
    def __init__(self, origin: httpx.URL, secret: Secret, retries: int, ca_file: Path | None) -> None:
        self._secret = secret
        self._retries = retries
        self._client = httpx.Client(
            headers={"User-Agent": f"oilcert/{VERSION}", "Accept": "application/json", "Accept-Encoding": "identity"},
            # The system's store, unlike httpx's own, has an organisation's certificates.
            verify=ssl.create_default_context(cafile=ca_file),
            trust_env=not is_loopback(origin.host),
            follow_redirects=False,
        )
        self.reached = False
        """Whether a connection was ever made."""
        logging.getLogger("httpx").addFilter(self._hide_in_log)

    def _hide_in_log(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = self._secret.redacted(record.getMessage()), None
        return True

    def close(self) -> None:
        logging.getLogger("httpx").removeFilter(self._hide_in_log)
        self._client.close()

    def send(self, parts: dict[str, Any], batch: Batch) -> Response:
        """The service's own response. What passes by itself, such as a rate limit, is waited out and tried again."""
        request = self._client.build_request(**parts, timeout=batch.timeout)
        trouble: Exception
        was_slow = False
        for attempt in range(self._retries + 1):
            asked_wait = None
            try:
                response = self._exchange(request, batch)
            except httpx.ReadTimeout:
                trouble = TooSlowError(_TIMEOUT(seconds=batch.timeout))
                # Once may be the network. Twice, the second time on a new connection, is the calculator.
                if was_slow:
                    break
                was_slow = True
            except httpx.DecodingError:
                trouble = NoResponseError(_BROKE(reason=_CANNOT_UNPACK))
            except httpx.TransportError as error:
                trouble = self._broken(error)
            else:
                asked_wait = retry_after(response.headers.get("Retry-After", ""))
                said = status_message(response.status, self._secret.redacted(response.text))
                if response.status in _BUSY or (response.status == 403 and asked_wait is not None):
                    trouble = ConnectionLostError(
                        Text(
                            "The service is busy or limits the rate ({words}). Try again later.",
                            "Сервис занят или ограничивает частоту запросов ({words}). Повторите позже.",
                        ).format(words=said.text)
                    )
                elif response.status in _LOST_ON_THE_WAY:
                    trouble = NoResponseError(said)
                else:
                    return response
            if asked_wait and asked_wait > LONGEST_WAIT:
                raise ConnectionLostError(
                    Text(
                        "The service asks to wait {wait:.0f} s, more than the limit of {limit:g} s. "
                        "Try again later, or "
                        "with --level quick.",
                        "Сервис просит подождать {wait:.0f} с, что больше предела {limit:g} с. Повторите позже или с "
                        "--level quick.",
                    ).format(wait=asked_wait, limit=LONGEST_WAIT)
                )
            if attempt < self._retries:
                # The first attempt often fails only because the service has closed an idle connection.
                _pause(FIRST_WAIT * (2**attempt - 1) if asked_wait is None else asked_wait, batch)
            if batch.cancelled:
                raise NoResponseError(_STOPPED())
        raise trouble

    def _broken(self, error: httpx.TransportError) -> Exception:
        words = self._secret.redacted(str(error)) or type(error).__name__
        if "CERTIFICATE_VERIFY_FAILED" in words:
            raise CalculatorError(
                Text(
                    'The certificate of the service is not trusted ({words}). Name its authority\'s file as "ca_file".',
                    "Сертификат сервиса не является доверенным ({words}). Укажите файл его удостоверяющего центра в "
                    "«ca_file».",
                ).format(words=words)
            ) from None
        if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
            return ConnectionLostError(
                Text(
                    "Cannot connect to the service ({words}). Check that it runs, and its URL.",
                    "Не удаётся подключиться к сервису ({words}). Проверьте, что он запущен, и его URL.",
                ).format(words=words)
            )
        self.reached = True
        return NoResponseError(_BROKE(reason=words))

    def _exchange(self, request: httpx.Request, batch: Batch) -> Response:
        if batch.transcript is not None:
            batch.transcript.append(
                self._secret.redacted(f"→ {request.method} {request.url} {request.read().decode()}")
            )
        deadline = time.monotonic() + batch.timeout
        content = bytearray()
        try:
            response = self._client.send(request, stream=True)
        except httpx.ReadTimeout:
            self.reached = True
            raise
        self.reached = True
        try:
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > MAX_RESPONSE:
                    raise CalculatorError(
                        Text(
                            "A response is larger than the limit of 1 MiB. Check the URL.",
                            "Размер ответа превышает предел 1 МиБ. Проверьте URL.",
                        )
                    )
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("trickling")
        finally:
            response.close()
        text = content.decode(detect_encoding(bytes(content)), "replace").lstrip("\ufeff")
        if batch.transcript is not None:
            batch.transcript.append(self._secret.redacted(f"← {response.status_code} {text}"))
        return Response(response.status_code, text, response.headers)


def _pause(seconds: float, batch: Batch) -> None:
    end = time.monotonic() + seconds
    while not batch.cancelled and (left := end - time.monotonic()) > 0:
        time.sleep(min(left, 0.05))
