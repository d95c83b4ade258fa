"""How one operation is asked of a service, and how its number is read from the response."""

import base64
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import httpx
import numpy as np

from conformance.adapters.base import as_number
from conformance.adapters.binding import Binding
from conformance.adapters.http.link import Response, status_message
from conformance.adapters.http.request import MISSING, Filler, Templates, ValuePath, number_paths
from conformance.adapters.http.schema import Endpoint, Manifest
from conformance.adapters.http.secret import Secret
from conformance.data.answers import Message, Wording
from conformance.errors import suggest
from conformance.files.numbers import parse_number
from conformance.files.yaml_tree import Node
from conformance.standards import Columns
from conformance.text import Text

_HEADER_NAME = re.compile(r"[A-Za-z0-9!#$%&'*+.^_`|~-]+")

_NO_VALUE = Wording(
    "response_lacks_value", Text('the response has no "{path}": {response}', "в ответе нет «{path}»: {response}")
)
_IS_TOKEN = Wording("value_is_token", Text("the value is the token", "вместо значения получен токен"))
_NO_NUMBER = Wording(
    "response_not_a_number", Text("the value {value} is no finite number", "получено {value}, а не конечное число")
)
_IS_PAGE = Text(
    "This is a page for a browser, perhaps one that asks to log in. Give the URL of the service's API.",
    "Это страница для браузера, возможно, страница входа. Укажите URL программного интерфейса сервиса.",
)
_IS_XML = Text(
    "The response is XML, and only JSON or a bare number can be read. Ask the service for JSON, or reach it through "
    'a program of your own ("oilcert init python").',
    "Ответ имеет формат XML, а прочитать можно только JSON или одно число. Запросите у сервиса JSON или обращайтесь "
    "к нему через свою программу («oilcert init python»).",
)


class Reading(NamedTuple):
    """A number in the service's units, or why there is none."""

    value: float | None
    problem: Message | str = ""
    """A string is the service's own words."""
    advice: Text | None = None
    """What to check, where the manifest may be to blame."""
    is_garbled: bool = False
    """A success that is no JSON: a gateway's page of maintenance, or a body that was cut short."""
    is_error_page: bool = False
    """An error status with a page for a browser, which a gateway gives as well as a service."""


class Route:
    """One operation's request and response."""

    def __init__(self, binding: Binding[Endpoint], manifest: Manifest, root: Node, secret: Secret) -> None:
        self.binding, self._secret = binding, secret
        entry, operation = binding.entry, binding.operation
        templates = Templates(operation.name, (*operation.input_names, *binding.constants))

        def place(key: str) -> Node:
            return (root if getattr(entry, key) is None else binding.node).at(key)

        url = manifest.url.strip()
        self._url = templates.text(root.at("url"), url, in_url=True)
        self._path = templates.text(binding.node.at("path"), entry.path.strip(), in_url=True)
        if entry.path and "?" in url:
            raise root.at("url").error(
                Text(
                    'with a "path" in an operation, move what follows the "?" to "query".',
                    "если в операции задан «path», перенесите всё, что стоит после «?», в «query».",
                )
            )
        holders = ((manifest, root), (entry, binding.node))
        self._headers = [templates.fields(node.at("headers")) for keys, node in holders if keys.headers]
        self._queries = [templates.fields(node.at("query")) for keys, node in holders if keys.query]
        keys, node = holders[entry.json is not None or entry.form is not None]
        if keys.json is not None and keys.form is not None:
            raise node.at("form").error(
                Text(
                    'a request has one body. Keep "json" or "form".', "у запроса одно тело. Оставьте «json» или «form»."
                )
            )
        self._body: dict[str, Filler] = {}
        if keys.json is not None:
            if isinstance(keys.json, str):
                raise node.at("json").error(
                    Text(
                        'write the body as YAML or JSON, not as text: json: {rho: "{rho}"}.',
                        'запишите тело как YAML или JSON, а не как текст: json: {rho: "{rho}"}.',
                    )
                )
            self._body["json"] = templates.json(node.at("json"))
        elif keys.form is not None:
            self._body["data"] = templates.fields(node.at("form"))
        self._method = entry.method or manifest.method
        self.placed = templates.used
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
        self.mapped = set(self.binding.operation.input_names)
        names = (
            *self.binding.operation.input_names,
            *(name for name in self.binding.constants if name not in self.placed),
        )
        self.placed |= set(names)

        def by_name(values: Any) -> dict[str, Any]:
            return {name: values[name] for name in names}

        if self._method == "GET":
            self._queries.append(by_name)
        else:
            self._body["json"] = by_name

    def _authorise(self, manifest: Manifest, root: Node, *, placed: bool) -> None:
        token = self._secret.token
        if not token and (placed or manifest.user):
            raise root.error(
                Text(
                    'name the environment variable that holds the token: add "token_env: NAME".',
                    "укажите переменную окружения, в которой хранится токен: добавьте «token_env: NAME».",
                )
            )
        if manifest.user:
            pair = base64.b64encode(f"{manifest.user}:{token}".encode()).decode()
            self._headers.append(lambda _: {"Authorization": f"Basic {pair}"})
        elif token and not placed:
            self._headers.append(lambda _: {"Authorization": f"Bearer {token}"})

    def _check_request(self, headers: Node) -> None:
        try:
            request = self.request("", dict.fromkeys(self.binding.operation.input_names, 0))
        except (httpx.InvalidURL, UnicodeError):
            raise self.binding.node.at("path").error(
                Text(
                    "this does not make a valid URL. Check its characters.",
                    "получается недопустимый URL. Проверьте его символы.",
                )
            ) from None
        for name, value in request["headers"].items():
            if not (_HEADER_NAME.fullmatch(name) and value.isascii() and value.isprintable()):
                raise headers.error(
                    Text(
                        'the header "{name}" must be one line of Latin letters, digits and signs.',
                        "заголовок «{name}» должен быть одной строкой из латинских букв, цифр и знаков.",
                    ).format(name=name)
                )

    def request(self, standard: str, inputs: dict[str, float]) -> dict[str, Any]:
        values: dict[str, float | str] = {"standard": standard, "op": self.binding.operation.name, **inputs}
        values |= {name: constant.value for name, constant in self.binding.constants.items()}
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

    def read(self, response: Response) -> Reading:
        redacted = self._secret.redacted
        try:
            document = json.loads(response.text)
        except (ValueError, RecursionError):
            document = MISSING
        error = self._error.find(document) if self._error else MISSING
        stated = redacted(str(error)) if error is not MISSING and error else ""
        opening = response.text.lstrip()[:1000] if document is MISSING else ""
        is_page = opening.startswith("<") and bool(re.search(r"(?i)<(!doctype )?html", opening))
        is_xml = opening.startswith("<") and not is_page
        if not 200 <= response.status < 300:
            advice = None
            if response.status in (404, 405, 501):
                advice = Text('Check "url", "path" and "method".', "Проверьте «url», «path» и «method».")
            elif is_xml and re.match(r"<\?xml|<[^>]*xmlns", opening):
                # SOAP refuses a request of the wrong form with 500.
                advice = _IS_XML
            elif response.status < 500:
                advice = Text(
                    "Check the request's template, and the units.", "Проверьте шаблон запроса и единицы величин."
                )
            said = status_message(response.status, stated or redacted(response.text))
            return Reading(None, said, advice, is_error_page=is_page)
        if stated:
            return Reading(None, stated)
        if is_page or is_xml:
            problem = _NO_VALUE(path=self._value.typed, response=redacted(response.text))
            return Reading(None, problem, _IS_PAGE if is_page else _IS_XML, is_garbled=True)
        value = self._value.find(document)
        if value is MISSING and not self._value.steps:
            value = response.text
        if value is MISSING:
            problem = _NO_VALUE(
                path=self._value.typed, response=redacted(response.text) or Text("it is empty", "он пуст")
            )
            # Plain words are the service's own, and a second try must not wipe them out.
            is_cut = document is MISSING and opening[:1] in ("", "{", "[")
            return Reading(None, problem, self._path_advice(document), is_garbled=is_cut)
        return self._number(value)

    def _path_advice(self, document: object) -> Text:
        advice = Text("Check the URL and the request's template.", "Проверьте URL и шаблон запроса.")
        if paths := number_paths(document):
            # The response's keys may hold the token.
            nearest = suggest(self._value.typed, paths)
            advice = Text(self._secret.redacted(nearest.en), self._secret.redacted(nearest.ru))
        return Text(
            'The key "value" gives the path to the number. {advice}', "Ключ «value» задаёт путь к числу. {advice}"
        ).format(advice=advice)

    def _number(self, value: object) -> Reading:
        advice = (
            Text('Point "value" at the number itself.', "Укажите в «value» путь к самому числу.")
            if isinstance(value, dict | list)
            else None
        )
        if isinstance(value, str):
            with suppress(ValueError):
                number = parse_number(value)
                advice = Text(
                    'If the service gives its numbers as text, add "value_is_text: true".',
                    "Если сервис выдаёт числа текстом, добавьте «value_is_text: true».",
                )
                value = number if self._value_is_text else value
        if self._secret.is_number(value):
            return Reading(
                None, _IS_TOKEN(), Text('Point "value" at the result.', "Укажите в «value» путь к результату.")
            )
        try:
            return Reading(as_number(value))
        except ValueError:
            return Reading(None, _NO_NUMBER(value=self._secret.redacted(repr(value))), advice)
