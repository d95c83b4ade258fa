"""Two languages, labels for those who cannot see, and the screens that need no calculator."""

import re
import socket

import pytest
from jinja2 import Environment, nodes
from msgspec import inspect

from conformance.data.identity import Details
from conformance.standards import OPERATIONS
from conformance.ui import particulars
from tests.support import ROOT, oilcert
from tests.test_messages import faults
from tests.ui.visitor import Visitor

NOT_WORDS = {"oilcert", "Enter", "narrow"}
FINE = {"resolution.expansion": "1e-9"}
TEMPLATES = sorted((ROOT / "conformance" / "ui" / "templates").iterdir())


def test_every_sentence_of_a_template_is_in_both_languages():
    for path in TEMPLATES:
        source = path.read_text(encoding="utf-8")
        tree = Environment().parse(source)
        for call in tree.find_all(nodes.Call):
            if getattr(call.node, "name", "") == "say" and all(isinstance(part, nodes.Const) for part in call.args):
                assert not [*faults(f"Text{tuple(part.value for part in call.args)}")], (path.name, call.args)
        markup = "".join(part.data for part in tree.find_all(nodes.TemplateData))
        assert set(re.findall(r"[^\W\d]{2,}", re.sub(r'<[^>]*>|[\w-]+="[^"]*"', " ", markup))) <= NOT_WORDS, path.name
        assert not re.search(r"\|\s*safe|autoescape|\sstyle=|https?://\w", source), path.name


@pytest.mark.parametrize(
    ("flag", "browser", "lang"),
    [(None, "ru-RU,en;q=0.8", "ru"), (None, "de,en;q=0.9,ru;q=0.5", "en"), (None, "", "en"), ("en", "ru", "en")],
)
def test_the_language_is_the_flags_then_the_browsers_and_the_switch_holds(tmp_path, flag, browser, lang):
    visitor = Visitor(tmp_path, flag)
    visitor.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = browser
    assert visitor.go("/runs").page.get("lang") == lang
    assert visitor.press("language").url.partition("?")[0].endswith("/runs")
    assert {visitor.go("/check").page.get("lang"), lang} == {"en", "ru"}


def test_every_control_has_a_name_and_no_id_stands_twice(visitor):
    pages = [visitor.go(path).page for path in ("/", "/new/file", "/check", "/reference", "/new/device")]
    every = {"name": "A", "standards": [*{item.standard for item in OPERATIONS}], "ops": [x.name for x in OPERATIONS]}
    pages += [visitor.go("/new/device").press(fields=every | {"kind": kind}).page for kind in ("modbus", "http")]
    pages.append(visitor.go("/new/keyboard").press(fields={"name": "A", "ops": "expansion"}).page)
    pages += [visitor.press(fields=FINE).page, visitor.press().page]
    for page in pages:
        ids, labelled = page.xpath("//@id"), set(page.xpath("//label/@for"))
        assert len(ids) == len(set(ids))
        assert len(page.xpath("//h1")) == 1
        for control in page.xpath("//input[@type!='hidden'] | //select | //textarea | //progress"):
            assert control.get("id") in labelled or control.get("aria-label") or control.getparent().tag == "label"


def test_the_form_has_every_particular_in_words(visitor):
    def keys(struct, path=""):
        for field in struct.fields:
            kind, row = (field.type.item_type, ".0") if hasattr(field.type, "item_type") else (field.type, "")
            yield from keys(kind, f"{path}{field.name}{row}.") if hasattr(kind, "fields") else [path + field.name]

    visitor.go("/new/keyboard").press(fields={"name": "A", "ops": "expansion"}).press(fields=FINE)
    assert {*keys(inspect.type_info(Details))} - {*visitor.page.forms[0].inputs.keys()} == {"format"}
    assert all(re.search("[а-я]", part.label.ru) for part in particulars.PARTS)
    assert visitor.press("more=software.files").has("f-software.files.1.md5")


def test_the_reference_shows_its_steps_and_refuses_what_it_must(visitor):
    visitor.go("/reference?lang=ru&standard=gost-8.602&op=density_to_15")
    visitor.press(fields={"rho": "836,15", "t": "27,3", "p": "2,45"})
    printed = oilcert("calc", "gost-8.602", "density_to_15", "rho=836.15", "t=27.3", "p=2.45", "--lang", "ru").stdout
    assert visitor.words("value") == f"ρ15 = {printed.strip()}"
    assert len(visitor.part("working").xpath(".//tbody/tr")) > 3
    assert {*visitor.press(fields={"t": "warm", "p": ""}).errors} == {"t", "p"}
    assert not visitor.press(fields={"t": "9000", "p": "0"}).has("value")
    assert visitor.part("working").find_class("bad")


def test_a_port_that_is_taken_and_a_folder_that_is_a_file_are_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = oilcert("ui", "--no-browser", "--folder", "work", "--port", taken.getsockname()[1])
    assert (done.exit_code, "another program has it" in done.stderr) == (2, True)
    (tmp_path / "file").touch()
    assert "as the work folder" in oilcert("ui", "--no-browser", "--folder", "file").stderr
