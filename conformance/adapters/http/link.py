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
from itertools import count
from typing import Any

import httpx

from conformance.adapters.base import TIMED_OUT, Batch
from conformance.adapters.http.secret import Secret
from conformance.adapters.http.tls import lasting_failure
from conformance.data.answers import Message, Wording
from conformance.errors import CalculatorError, ConnectionLostError, system_reason
from conformance.files.decoding import MEBIBYTE, detect_encoding
from conformance.text import Text
from conformance.version import VERSION

MAX_RESPONSE = MEBIBYTE
LONGEST_WAIT = 120.0
FIRST_WAIT = 0.25
_LONGEST_PAUSE = 16.0
_BUSY = (429, 503)
# An application that fails says 500 or 501. The statuses above those come from a gateway, whoever made it.
_LOST_ON_THE_WAY = {408, 421, 425, 499, *range(502, 1000)}

_STATUS = Wording("http_status", Text.verbatim("HTTP {status}"))
_STATUS_WITH_WORDS = Wording("http_status", Text.verbatim("HTTP {status} {words}"))
_STOPPED = Wording("run_stopped", Text("the run was stopped", "проверка остановлена"))
_BROKE = Wording("connection_broke", Text("the connection broke ({reason})", "соединение разорвано ({reason})"))
_BROKE_AT_ONCE = Wording(
    "connection_broke",
    Text(
        'the connection broke ({reason}); the service may demand a client certificate ("client_cert")',
        "соединение разорвано ({reason}); возможно, сервис требует сертификат клиента («client_cert»)",
    ),
)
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


def _with_russian(words: str, error: BaseException) -> Text:
    """The system's reason lies at the end of a chain of errors."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, OSError):
        cause = cause.__cause__ or cause.__context__
    reason = system_reason(cause) if isinstance(cause, OSError) else Text.verbatim(words)
    return Text(words, words if reason.ru == reason.en else reason.ru)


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
    def __init__(self, origin: httpx.URL, secret: Secret, retries: int, context: ssl.SSLContext) -> None:
        self._secret = secret
        self._retries = retries
        self._client = httpx.Client(
            headers={"User-Agent": f"oilcert/{VERSION}", "Accept": "application/json", "Accept-Encoding": "identity"},
            verify=context,
            trust_env=not is_loopback(origin.host),
            follow_redirects=False,
        )
        self.reached = False
        """Whether a connection was ever made."""
        self._may_want_certificate = origin.scheme == "https"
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
        was_slow, waited = False, 0.0
        for attempt in count():
            asked_wait, is_limited = None, False
            try:
                response = self._exchange(request, batch)
            except httpx.ReadTimeout:
                trouble = TooSlowError(TIMED_OUT(seconds=batch.timeout))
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
                is_limited = response.status == 429 or (response.status in (403, 503) and asked_wait is not None)
                if is_limited or response.status in _BUSY:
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
            # A rate limit passes with time, commonly within a minute, however many attempts are made.
            if attempt >= self._retries and not (is_limited and self._retries and waited < LONGEST_WAIT):
                break
            # The first attempt often fails only because the service has closed an idle connection.
            seconds = max(asked_wait or 0.0, min(FIRST_WAIT * (2**attempt - 1), _LONGEST_PAUSE))
            _pause(seconds, batch)
            waited += seconds
            if batch.cancelled:
                raise NoResponseError(_STOPPED())
        raise trouble

    def _broken(self, error: httpx.TransportError) -> Exception:
        words = self._secret.redacted(str(error)) or type(error).__name__
        if cause := lasting_failure(words):
            raise CalculatorError(cause) from None
        if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
            return ConnectionLostError(
                Text(
                    "Cannot connect to the service ({words}). Check that it runs, and its URL.",
                    "Не удаётся подключиться к сервису ({words}). Проверьте, что он запущен, и его URL.",
                ).format(words=_with_russian(words, error))
            )
        self.reached = True
        # Under TLS 1.3 the service's alert may be lost as it closes the connection.
        return NoResponseError((_BROKE_AT_ONCE if self._may_want_certificate else _BROKE)(reason=words))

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
        self.reached, self._may_want_certificate = True, False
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
        text = _decoded(bytes(content), response.charset_encoding).lstrip("\ufeff")
        if batch.transcript is not None:
            batch.transcript.append(self._secret.redacted(f"← {response.status_code} {text}"))
        return Response(response.status_code, text, response.headers)


def _decoded(content: bytes, declared: str | None) -> str:
    """By the declared charset, unless the bytes prove it wrong: many servers declare Latin-1 whatever they send."""
    detected = detect_encoding(content)
    if declared and (not detected.startswith("utf") or (content.isascii() and detected == "utf-8")):
        with suppress(LookupError, ValueError):
            return content.decode(declared)
    return content.decode(detected, "replace")


def _pause(seconds: float, batch: Batch) -> None:
    end = time.monotonic() + seconds
    while not batch.cancelled and (left := end - time.monotonic()) > 0:
        time.sleep(min(left, 0.05))
