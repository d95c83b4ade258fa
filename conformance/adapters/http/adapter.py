"""Ask a service, and tell its calculator's errors from a wrong manifest and from a broken connection."""

import os
import re
from contextlib import suppress

import httpx
import numpy as np

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.http.link import Link, NoResponseError, Response, TooSlowError, status_message
from conformance.adapters.http.route import Reading, Route
from conformance.adapters.http.schema import Manifest
from conformance.adapters.http.secret import Secret
from conformance.adapters.http.tls import WANTS_CLIENT_CERTIFICATE, tls_context
from conformance.adapters.manifest import Scope, existing_files, read_manifest
from conformance.data.answers import Wording, text_of
from conformance.data.description import Description
from conformance.errors import CalculatorError, ConnectionLostError, OilcertError
from conformance.files.yaml_tree import Node
from conformance.standards import Columns
from conformance.text import Text

MOST_LOST = 3
"""So many cases without a response end the run."""
# A web server may complete the handshake, and ask for the certificate in words.
_ABOUT_CERTIFICATE = re.compile(r"(?i)(client|SSL|TLS) certificate|сертификат\w* клиента|клиентск\w+ сертификат")
_REACHED = Text("Reached over HTTP at {url}.", "Обращение по HTTP: {url}.")
_DID_NOT_RECUR = Wording(
    "error_page_once",
    Text(
        "a page of error came once and did not recur, so it may be a gateway's or the service's: {words}",
        "страница ошибки получена один раз и не повторилась; её мог выдать и шлюз, и сам сервис: {words}",
    ),
)


class HttpAdapter(Adapter):
    parallel = True

    def __init__(self, target: Target) -> None:
        manifest, root = read_manifest(target, Manifest)
        self._root = root
        self._scope = Scope(manifest, root, manifest.operations)
        self._secret = Secret(_token(manifest.token_env, root.at("token_env")))
        origin = _origin(manifest.url.strip(), root.at("url"))
        self._address = self._secret.redacted(manifest.url.partition("?")[0])
        self._routes = {key: Route(item, manifest, root, self._secret) for key, item in self._scope.bound.items()}
        self._scope.check_constants_used({name for route in self._routes.values() for name in route.placed})
        self.files = tuple(existing_files(target, root.at("files"), manifest.files))
        context = tls_context(manifest, root, target)
        try:
            self._link = Link(origin, self._secret, manifest.retries, context)
        except (ValueError, ImportError, httpx.InvalidURL):
            raise OilcertError(
                Text(
                    "The proxy that the environment names cannot be used. Check *_PROXY there.",
                    "Прокси-сервер, заданный в окружении, использовать нельзя. Проверьте переменные *_PROXY.",
                )
            ) from None
        self._understood: set[str] = set()
        """The operations whose requests the service has shown that it understands."""
        self._lost = 0

    def describe(self) -> Description:
        return self._scope.description([_REACHED.format(url=self._address)])

    def held(self, standard: str, op: str, inputs: Columns) -> Columns | None:
        return self._scope.bound[standard, op].held(inputs)

    def ask(self, batch: Batch) -> None:
        route = self._routes[batch.standard, batch.op]
        # Neither can be sent; only probes are such.
        skipped = route.binding.cannot_pass(batch.inputs, route.mapped) | np.isnan(sum(batch.inputs.values()))
        for index, inputs in enumerate(route.cases(batch.inputs)):
            if batch.cancelled:
                return
            if skipped[index]:
                continue
            try:
                reading = self._reading(route, inputs, batch)
                if reading.is_garbled:
                    reading = self._reading(route, inputs, batch)
                if reading.is_error_page and self._reading(route, inputs, batch).value is not None:
                    batch.leave(index, _DID_NOT_RECUR(words=text_of(reading.problem)))
                    continue
                if reading.advice and (reading.is_garbled or batch.op not in self._understood):
                    self._rule_out_wrong_manifest(route, reading, batch)
            except TooSlowError as error:
                batch.timed_out(index, error.message)
                return
            except NoResponseError as error:
                batch.leave(index, error.message)
                self._lost += 1
                if self._lost >= MOST_LOST:
                    raise ConnectionLostError(
                        Text(
                            "{count} cases got no response: {reason}.",
                            "Нет ответа в нескольких точках (всего {count}): {reason}.",
                        ).format(count=MOST_LOST, reason=error.message.text)
                    ) from None
                continue
            self._understood.add(batch.op)
            if reading.value is None:
                batch.fail(index, reading.problem)
            else:
                batch.answer(index, route.binding.result.to_standard(reading.value))

    def _reading(self, route: Route, inputs: dict[str, float], batch: Batch) -> Reading:
        try:
            response = self._link.send(route.request(batch.standard, inputs), batch)
        except ConnectionLostError as error:
            if self._link.reached:
                raise
            raise _refusal(self._root.at("url"), error.text) from None
        if advice := self._way_in(response):
            words = status_message(response.status, self._secret.redacted(response.text)).text
            raise _refusal(
                self._root.at("client_cert" if advice is WANTS_CLIENT_CERTIFICATE else "token_env"),
                Text(
                    "the service refuses access ({words}). {advice}", "сервис отказывает в доступе ({words}). {advice}"
                ).format(words=words, advice=advice),
            )
        if 300 <= response.status < 400:
            moved = self._secret.redacted(response.headers.get("Location", ""))
            raise _refusal(
                self._root.at("url"),
                Text(
                    'the service redirects to "{moved}", and redirects are not followed. '
                    "If it is right, make it the URL.",
                    "сервис перенаправляет на «{moved}», а перенаправления не выполняются. Если этот адрес верен, "
                    "укажите его как URL.",
                ).format(moved=moved),
            )
        return route.read(response)

    def _way_in(self, response: Response) -> Text | None:
        """What to do, if this response denies access."""
        if response.status in (495, 496) or (
            response.status in (400, 401, 403) and _ABOUT_CERTIFICATE.search(response.text)
        ):
            return WANTS_CLIENT_CERTIFICATE
        if response.status not in (401, 403, 407):
            return None
        if self._secret.token:
            return Text("Check the token and its rights.", "Проверьте токен и его права.")
        return Text('Add "token_env: NAME".', "Добавьте «token_env: NAME».")

    def _rule_out_wrong_manifest(self, route: Route, first: Reading, batch: Batch) -> None:
        """A refusal is the calculator's own only if the service understands some request like it."""
        for inputs in route.ordinary_cases():
            with suppress(TooSlowError):
                if not self._reading(route, inputs, batch).advice:
                    return
        raise _refusal(
            route.binding.node,
            Text(
                "no request for {op} gives a number ({problem}). {advice}",
                "ни один запрос для {op} не даёт числа ({problem}). {advice}",
            ).format(op=batch.op, problem=text_of(first.problem), advice=first.advice),
        )

    def close(self) -> None:
        self._link.close()


def _refusal(node: Node, words: Text) -> CalculatorError:
    return CalculatorError(node.error(words).text)


def _token(variable: str | None, node: Node) -> str:
    if variable is None:
        return ""
    token = os.environ.get(variable.strip(), "").strip()
    # What does not look like a variable's name may be the token itself, pasted here.
    is_name = re.fullmatch(r"[A-Z][A-Z_]{0,40}[0-9]{0,2}", variable)
    named = variable if is_name else Text('that "token_env" names', "из «token_env»")
    if not token:
        raise node.error(
            Text(
                "the environment variable {name} is not set. Put the token there, never in the manifest.",
                "переменная окружения {name} не задана. Храните токен в ней, а не в манифесте.",
            ).format(name=named)
        )
    if not (token.isascii() and token.isprintable()):
        raise node.error(
            Text(
                "the environment variable {name} must hold one line of Latin letters, digits and signs.",
                "переменная окружения {name} должна содержать одну строку из латинских букв, цифр и знаков.",
            ).format(name=named)
        )
    return token


def _origin(url: str, node: Node) -> httpx.URL:
    parts = re.match(r"(?i)https?://([^/?#]+)", url)
    if not parts:
        raise node.error(
            Text(
                'the URL must start with "http://" or "https://" and a host.',
                "URL должен начинаться с «http://» или «https://» и имени узла.",
            )
        )
    if "@" in parts[1]:
        raise node.error(
            Text(
                'keep the password out of the URL: use "user" and "token_env".',
                "не пишите пароль в URL: используйте «user» и «token_env».",
            )
        )
    with suppress(httpx.InvalidURL, UnicodeError):
        origin = httpx.URL(parts[0])
        origin.raw_host.decode("ascii").encode("idna")
        if origin.host and not re.search(r"[{}\s]", parts[1]) and 0 < (origin.port or 1) < 65536:
            return origin
    raise node.error(
        Text(
            "the URL's host or port is not valid. Placeholders may stand only after them.",
            "в URL недопустимое имя узла или порт. Подстановки могут стоять только после них.",
        )
    )
