import base64
import html
import json
import logging
from urllib.parse import parse_qsl, quote, urlsplit

import pytest

from conformance import OilcertError
from conformance.adapters.http.secret import Secret
from conformance.data.answers import text_of
from tests.adapters.http.bench import (
    FINE,
    THREE,
    TOKEN,
    assert_token_hidden,
    density,
    in_turn,
    manifest,
    put,
    stored_text,
)
from tests.support import oilcert


@pytest.mark.parametrize(
    ("more", "sent", "expected"),
    [
        ("", lambda request: request.headers["Authorization"], f"Bearer {TOKEN}"),
        ("user: lab", lambda request: base64.b64decode(request.headers["Authorization"][6:]).decode(), f"lab:{TOKEN}"),
        ("headers: {X-Key: '{token}'}", lambda request: request.headers["X-Key"], TOKEN),
        ("query: {key: {token}}", lambda request: dict(parse_qsl(urlsplit(request.path).query))["key"], TOKEN),
    ],
)
def test_the_token_is_sent_and_never_shown(server, caplog, more, sent, expected):
    caplog.set_level(logging.INFO)
    server.reply = lambda request: (500, [request.path, request.headers["Authorization"], request.headers["X-Key"]])
    block, transcript = put(server, more=f"token_env: OIL_TOKEN\n{more}")
    assert sent(server.requests[0]) == expected
    shown = "\n".join([repr(block.messages[0]), *transcript, caplog.text])
    said = block.messages[0]
    assert all("[hidden]" in words for words in (said.text.en, said.text.ru, said.values["words"]))
    assert not any(piece in shown for piece in ("Zq7", "Lm4", "2Rt", base64.b64encode(b"b:" + b"Zq7/k+9").decode()[4:]))


@pytest.mark.parametrize(
    "reply",
    [
        (500, {"error": TOKEN}),
        (502, TOKEN),
        (200, {"error": TOKEN}),
        (200, {"value": TOKEN}),
        (200, {"other": TOKEN}),
    ],
)
def test_the_token_is_in_neither_language_nor_the_values_of_a_message(server, reply):
    server.reply = in_turn(FINE, reply)
    block, _ = put(server, THREE, "token_env: OIL_TOKEN\nerror: error\nretries: 0")
    said = block.messages[1]
    values = said if isinstance(said, str) else str(said.values)
    for words in (text_of(said).en, text_of(said).ru, values):
        assert_token_hidden(words)


@pytest.mark.parametrize(
    "reply",
    [
        (401, TOKEN),
        (400, TOKEN),
        (429, TOKEN),
        (502, TOKEN),
        (307, b"", {"Location": f"/{TOKEN}"}),
        (200, {TOKEN: 1}),
    ],
)
def test_the_token_is_in_neither_language_of_an_error(server, reply):
    server.reply = lambda _: reply
    with pytest.raises(OilcertError) as error:
        put(server, THREE, "token_env: OIL_TOKEN\nretries: 0")
    assert_token_hidden(error.value.text.en)
    assert_token_hidden(error.value.text.ru)


def test_an_echoed_token_reaches_no_file(server):
    def echo(request):
        return (500, request.headers["Authorization"].encode()) if len(server.requests) < 9 else density(request)

    server.reply = echo
    path = manifest(server.url, "token_env: OIL_TOKEN")
    result = oilcert("run", path, "--level", "quick", "--out", "out", "--format", "junit,md")
    assert result.exit_code == 1
    assert "Bearer [hidden]" in stored_text()
    assert "Lm4" not in stored_text() + result.output


def test_the_token_is_hidden_in_every_usual_form():
    forms = [TOKEN[:12], TOKEN.upper(), quote(TOKEN, safe=""), quote(quote(TOKEN)), html.escape(TOKEN)]
    forms += [json.dumps(TOKEN)[1:-1].replace("/", "\\/").replace("+", "\\u002B"), "\0".join(TOKEN)]
    for form in forms:
        assert Secret(TOKEN).redacted(f"bad key {form}!") == "bad key [hidden]!"
    assert "Zq" not in Secret(TOKEN).redacted("." * 296 + TOKEN)
    assert Secret("abc").redacted("key abc") == "key [hidden]"


def test_a_token_of_digits_is_never_an_answer(server, monkeypatch):
    monkeypatch.setenv("OIL_TOKEN", "4815162342")
    server.reply = lambda _: (200, {"value": 4815162342})
    with pytest.raises(OilcertError, match="the value is the token"):
        put(server, more="token_env: OIL_TOKEN")
