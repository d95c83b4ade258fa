"""Ask a service, and tell its calculator's errors from a wrong manifest and from a broken connection."""

import base64
import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import httpx
import numpy as np

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.http.link import Link, NoResponseError, Response, TooSlowError
from conformance.adapters.http.request import MISSING, Filler, Templates, ValuePath, number_paths
from conformance.adapters.http.schema import Endpoint, Manifest
from conformance.adapters.http.secret import Secret
from conformance.adapters.manifest import Binding, Scope, existing_files, read_manifest
from conformance.adapters.python.worker import as_number
from conformance.data.description import Description
from conformance.errors import CalculatorError, ConnectionLostError, OilcertError, suggest
from conformance.files.numbers import parse_number
from conformance.files.yaml_tree import Node
from conformance.standards import Columns
from conformance.text import Text

MOST_LOST = 3
"""So many cases without a response end the run."""
_HEADER_NAME = re.compile(r"[A-Za-z0-9!#$%&'*+.^_`|~-]+")
_REACHED = Text("Reached over HTTP at {url}.", "Обращение по HTTP: {url}.")


class _Reading(NamedTuple):
    """A number in the service's units, or why there is none."""

    value: float | None
    problem: str = ""
    advice: str = ""
    """What to check, where the manifest may be to blame."""


class _Route:
    """One operation's request and response."""

    def __init__(self, binding: Binding[Endpoint], manifest: Manifest, root: Node, secret: Secret) -> None:
        self.binding, self._secret = binding, secret
        entry, operation = binding.entry, binding.operation
        templates = Templates(operation.name, operation.input_names)

        def place(key: str) -> Node:
            return (root if getattr(entry, key) is None else binding.node).at(key)

        url = manifest.url.strip()
        self._url = templates.text(root.at("url"), url, in_url=True)
        self._path = templates.text(binding.node.at("path"), entry.path.strip(), in_url=True)
        if entry.path and "?" in url:
            raise root.at("url").error('with a "path" in an operation, move what follows the "?" to "query".')
        holders = ((manifest, root), (entry, binding.node))
        self._headers = [templates.fields(node.at("headers")) for keys, node in holders if keys.headers]
        self._queries = [templates.fields(node.at("query")) for keys, node in holders if keys.query]
        keys, node = holders[entry.json is not None or entry.form is not None]
        if keys.json is not None and keys.form is not None:
            raise node.at("form").error('a request has one body. Keep "json" or "form".')
        self._body: dict[str, Filler] = {}
        if keys.json is not None:
            if isinstance(keys.json, str):
                raise node.at("json").error('write the body as YAML or JSON, not as text: json: {rho: "{rho}"}.')
            self._body["json"] = templates.json(node.at("json"))
        elif keys.form is not None:
            self._body["data"] = templates.fields(node.at("form"))
        self._method = entry.method or manifest.method
        self.mapped = templates.used & set(operation.input_names)
        if not self.mapped and not self._body:
            self._pass_by_name()
        self._method = self._method or ("POST" if self._body else "GET")
        binding.check_mapped(self.mapped)
        self._authorise(manifest, root, placed="token" in templates.used)
        self._check_request(place("headers"))
        self._value = ValuePath(entry.value or manifest.value, place("value"))
        self._value_is_text = manifest.value_is_text if entry.value_is_text is None else entry.value_is_text
        error = entry.error or manifest.error
        self._error = ValuePath(error, place("error")) if error else None

    def _pass_by_name(self) -> None:
        names = self.binding.operation.input_names
        self.mapped = set(names)

        def by_name(values: Any) -> dict[str, Any]:
            return {name: values[name] for name in names}

        if self._method == "GET":
            self._queries.append(by_name)
        else:
            self._body["json"] = by_name

    def _authorise(self, manifest: Manifest, root: Node, *, placed: bool) -> None:
        token = self._secret.token
        if not token and (placed or manifest.user):
            raise root.error('name the environment variable that holds the token: add "token_env: NAME".')
        if manifest.user:
            pair = base64.b64encode(f"{manifest.user}:{token}".encode()).decode()
            self._headers.append(lambda _: {"Authorization": f"Basic {pair}"})
        elif token and not placed:
            self._headers.append(lambda _: {"Authorization": f"Bearer {token}"})

    def _check_request(self, headers: Node) -> None:
        try:
            request = self.request("", dict.fromkeys(self.binding.operation.input_names, 0))
        except (httpx.InvalidURL, UnicodeError):
            raise self.binding.node.at("path").error("this does not make a valid URL. Check its characters.") from None
        for name, value in request["headers"].items():
            if not (_HEADER_NAME.fullmatch(name) and value.isascii() and value.isprintable()):
                raise headers.error(f'the header "{name}" must be one line of Latin letters, digits and signs.')

    def request(self, standard: str, inputs: dict[str, float]) -> dict[str, Any]:
        values: dict[str, float | str] = {"standard": standard, "op": self.binding.operation.name, **inputs}
        values["token"] = self._secret.token
        base, path = self._url(values), self._path(values)
        url = httpx.URL(f"{base.rstrip('/')}/{path.lstrip('/')}" if path else base)
        for query in self._queries:
            url = url.copy_merge_params(query(values))
        headers = {name.title(): text.strip() for fill in self._headers for name, text in fill(values).items()}
        return {"method": self._method, "url": url, "headers": headers} | {
            kind: body(values) for kind, body in self._body.items()
        }

    def cases(self, inputs: Columns) -> Iterator[dict[str, float]]:
        """In the service's units, with selectors as integers."""
        columns = {name: values.tolist() for name, values in self.binding.to_calculator(inputs).items()}
        for item in self.binding.operation.inputs:
            if item.choices:
                columns[item.name] = [int(value) if value.is_integer() else value for value in columns[item.name]]
        return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))

    def ordinary_cases(self) -> Iterator[dict[str, float]]:
        """A few cases well inside the ranges."""
        columns = {}
        for item in self.binding.operation.inputs:
            low, high = self.binding.ranges[item.name]
            values = np.round(low + (high - low) * np.array([0.5, 0.2, 0.02, 0.8]), 0 if item.choices else 1)
            if item.choices:
                values = np.full(len(values), float(min(item.choices, key=lambda choice: abs(choice - low))))
            columns[item.name] = np.clip(values, low, high)
        return self.cases(columns)

    def read(self, response: Response) -> _Reading:
        shown = self._secret.shown
        try:
            document = json.loads(response.text)
        except (ValueError, RecursionError):
            document = MISSING
        error = self._error.find(document) if self._error else MISSING
        stated = shown(str(error)) if error is not MISSING and error else ""
        if not 200 <= response.status < 300:
            advice = 'Check "url", "path" and "method".' if response.status in (404, 405, 501) else ""
            if not advice and response.status < 500:
                advice = "Check the request's template, and the units."
            return _Reading(None, f"HTTP {response.status} {stated or shown(response.text)}".strip(), advice)
        if stated:
            return _Reading(None, stated)
        value = self._value.find(document)
        if value is MISSING and not self._value.steps:
            value = response.text
        if value is MISSING:
            paths = number_paths(document)
            advice = shown(suggest(self._value.typed, paths)) if paths else "Check the URL and the request's template."
            problem = f'the response has no "{self._value.typed}": {shown(response.text) or "it is empty"}'
            return _Reading(None, problem, f'The key "value" gives the path to the number. {advice}')
        return self._number(value)

    def _number(self, value: object) -> _Reading:
        advice = 'Point "value" at the number itself.' if isinstance(value, dict | list) else ""
        if isinstance(value, str):
            with suppress(ValueError):
                number = parse_number(value)
                advice = 'If the service gives its numbers as text, add "value_is_text: true".'
                value = number if self._value_is_text else value
        if self._secret.is_number(value):
            return _Reading(None, "the value is the token", 'Point "value" at the result.')
        try:
            return _Reading(as_number(value))
        except ValueError:
            return _Reading(None, f"the value {self._secret.shown(repr(value))} is no finite number", advice)


class HttpAdapter(Adapter):
    parallel = True

    def __init__(self, target: Target) -> None:
        manifest, root = read_manifest(target, Manifest)
        self._root = root
        self._scope = Scope(manifest, root, manifest.operations)
        self._secret = Secret(_token(manifest.token_env, root.at("token_env")))
        origin = _origin(manifest.url.strip(), root.at("url"))
        self._address = self._secret.shown(manifest.url.partition("?")[0])
        self._routes = {op: _Route(item, manifest, root, self._secret) for op, item in self._scope.bindings.items()}
        self.files = tuple(existing_files(target, root.at("files"), manifest.files))
        ca_file = existing_files(target, root.at("ca_file"), [manifest.ca_file])[0] if manifest.ca_file else None
        try:
            self._link = Link(origin, self._secret, manifest.retries, ca_file)
        except OSError:
            raise root.at("ca_file").error(f"{manifest.ca_file} holds no certificate in PEM form.") from None
        except (ValueError, ImportError, httpx.InvalidURL):
            raise OilcertError("The proxy that the environment names cannot be used. Check *_PROXY there.") from None
        self._understood: set[str] = set()
        """The operations whose requests the service has shown that it understands."""
        self._lost = 0

    def describe(self) -> Description:
        return self._scope.description([_REACHED.format(url=self._address)])

    def ask(self, batch: Batch) -> None:
        route = self._routes[batch.op]
        # Neither can be sent; only probes are such.
        skipped = route.binding.cannot_pass(batch.inputs, route.mapped) | np.isnan(sum(batch.inputs.values()))
        for index, inputs in enumerate(route.cases(batch.inputs)):
            if batch.cancelled:
                return
            if skipped[index]:
                continue
            try:
                reading = self._reading(route, inputs, batch)
                if reading.advice and batch.op not in self._understood:
                    self._rule_out_wrong_manifest(route, reading, batch)
            except TooSlowError as error:
                batch.timed_out(index, str(error))
                return
            except NoResponseError as error:
                batch.leave(index, str(error))
                self._lost += 1
                if self._lost >= MOST_LOST:
                    raise ConnectionLostError(f"{MOST_LOST} cases got no response: {error}.") from None
                continue
            self._understood.add(batch.op)
            if reading.value is None:
                batch.fail(index, reading.problem)
            else:
                batch.answer(index, route.binding.result.to_standard(reading.value))

    def _reading(self, route: _Route, inputs: dict[str, float], batch: Batch) -> _Reading:
        try:
            response = self._link.send(route.request(batch.standard, inputs), batch)
        except ConnectionLostError as error:
            if self._link.reached:
                raise
            raise _refusal(self._root.at("url"), str(error)) from None
        if response.status in (401, 403, 407):
            advice = "Check the token and its rights." if self._secret.token else 'Add "token_env: NAME".'
            words = f"HTTP {response.status} {self._secret.shown(response.text)}".strip()
            raise _refusal(self._root.at("token_env"), f"the service refuses access ({words}). {advice}")
        if 300 <= response.status < 400:
            moved = self._secret.shown(response.headers.get("Location", ""))
            raise _refusal(
                self._root.at("url"),
                f'the service redirects to "{moved}", and redirects are not followed. If it is right, make it the URL.',
            )
        return route.read(response)

    def _rule_out_wrong_manifest(self, route: _Route, first: _Reading, batch: Batch) -> None:
        """A refusal is the calculator's own only if the service understands some request like it."""
        for inputs in route.ordinary_cases():
            with suppress(TooSlowError):
                if not self._reading(route, inputs, batch).advice:
                    return
        raise _refusal(
            route.binding.node, f"no request for {batch.op} gives a number ({first.problem}). {first.advice}"
        )

    def close(self) -> None:
        self._link.close()


def _refusal(node: Node, words: str) -> CalculatorError:
    return CalculatorError(str(node.error(words)))


def _token(variable: str | None, node: Node) -> str:
    if variable is None:
        return ""
    token = os.environ.get(variable.strip(), "").strip()
    # What does not look like a variable's name may be the token itself, pasted here.
    named = variable if re.fullmatch(r"[A-Z][A-Z_]{0,40}[0-9]{0,2}", variable) else 'that "token_env" names'
    if not token:
        raise node.error(f"the environment variable {named} is not set. Put the token there, never in the manifest.")
    if not (token.isascii() and token.isprintable()):
        raise node.error(f"the environment variable {named} must hold one line of Latin letters, digits and signs.")
    return token


def _origin(url: str, node: Node) -> httpx.URL:
    parts = re.match(r"(?i)https?://([^/?#]+)", url)
    if not parts:
        raise node.error('the URL must start with "http://" or "https://" and a host.')
    if "@" in parts[1]:
        raise node.error('keep the password out of the URL: use "user" and "token_env".')
    with suppress(httpx.InvalidURL, UnicodeError):
        origin = httpx.URL(parts[0])
        origin.raw_host.decode("ascii").encode("idna")
        if origin.host and not re.search(r"[{}\s]", parts[1]) and 0 < (origin.port or 1) < 65536:
            return origin
    raise node.error("the URL's host or port is not valid. Placeholders may stand only after them.")
