"""A calculator that is read by eye."""

import io
import os
import zipfile
from datetime import date
from types import SimpleNamespace

import pytest

from conformance.ui import ordering
from conformance.ui.pages import describe
from reference_impl import gost_8_602
from tests.ui.visitor import Visitor, same


@pytest.fixture
def typing(visitor):
    visitor.go("/new/keyboard").press(fields={"name": "Прибор", "version": "2", "ops": ["density_at", "expansion"]})
    visitor.press(
        fields={
            "unit.temperature": "°F",
            "unit.pressure": "bar",
            "resolution.expansion": "0,0001",
            "resolution.density_at": "0,0001",
        }
    )
    assert "Cases in all: 60; expected time: about 30 min" in visitor.words("forecast")
    assert "inconclusive (expansion coefficient)" in visitor.words("forecast")
    return visitor.press(fields={"ops": "density_at", "count": 6}).press("language")


def shown_on_display(visitor):
    rho15, t, p = (float(visitor.words(f"given-{name}").replace(",", ".")) for name in ("rho15", "t", "p"))
    return f"{gost_8_602.density_at(rho15, (t - 32) / 1.8, p / 10):.4f}".replace(".", ",")


def test_answers_are_flushed_at_once_and_the_work_resumes_in_another_process(typing, monkeypatch):
    flushed = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.append(os.fstat(descriptor).st_ino))
    assert "°F" in typing.words("given")
    assert "бар" in typing.words("given")
    assert "." not in typing.words("given")
    assert "Введите число" in typing.press(fields={"answer": "85O"}).errors["answer"]
    assert flushed == []
    typing.press(fields={"answer": "1"})
    [sheet] = typing.site.work.path.rglob("answers.csv")
    assert flushed[0] == sheet.stat().st_ino
    typing.press("previous").press(fields={"answer": shown_on_display(typing)})
    assert typing.open(typing.url[:-1] + "5").url.endswith("/case/2")

    later = Visitor(typing.site.work.path, "ru")
    later.open(later.page.xpath("//a[text()='Прибор 2']/@href")[0])
    assert "Точка 2 из 6" in later.words()
    while later.has("given"):
        expected = shown_on_display(later)
        given = later.words("given")
        assert all(
            digits not in later.response.text or digits in given
            for digits in (expected[:6], expected[:6].replace(",", "."))
        )
        later.press(fields={"answer": expected})
    last_case = later.url.replace("answers", "case/6")
    results = later.press("judge").results
    assert (results.verdict, results.level, results.fresh_seed) == ("conforms", "sheet", True)
    assert (results.calculator.name, results.calculator.version) == ("Прибор", "2")
    assert same(results, later.repeated())

    before = sheet.read_bytes()
    assert later.open(last_case, "POST", data={"answer": "1"}).has("verdict")
    assert sheet.read_bytes() == before


def test_stopping_early_keeps_the_answers_and_cannot_conform(typing):
    typing.press(fields={"answer": shown_on_display(typing)}).press("stop")
    assert "1 из 6" in typing.words()
    assert typing.press("judge").results.verdict == "inconclusive"


def test_a_refused_case_fails(typing):
    assert "сохранена: ошибка" in typing.press("refused").words()
    assert typing.press("stop").press("judge").results.verdict == "fails"


def test_mistakes_in_the_description_are_shown_beside_their_fields(visitor):
    assert {*visitor.go("/new/keyboard").press().errors} == {"name", "ops"}
    visitor.press(fields={"name": "A", "ops": "density_at"})
    visitor.press(fields={"resolution.density_at": "0", "range.t.low": "5", "range.p.low": "2", "range.p.high": "1"})
    assert {*visitor.errors} == {"resolution.density_at", "range.t.high", "range.p.high"}
    assert visitor.part("f-range.t.low").value == "5"


def test_a_programme_is_written_before_the_run_which_cites_it_with_its_departures(visitor, monkeypatch):
    monkeypatch.setattr(ordering, "PROGRAMME_FORMATS", ("docx",))
    visitor.go("/new/keyboard").press(fields={"name": "A", "ops": "density_at"})
    visitor.press(fields={"resolution.density_at": "0.001"}).press(
        "do=programme", {"count": 2, "programme_number": "P-5"}
    )
    assert b"P-5" in zipfile.ZipFile(io.BytesIO(visitor.download("programme-docx").data)).read("word/document.xml")
    assert visitor.part("f-count").value == "2"
    results = visitor.press(fields={"errata": "accept"}).press("refused").press("refused").press("judge").results
    assert (results.programme.number, [item.kind for item in results.programme.departures]) == ("P-5", ["errata"])
    assert visitor.repeated().programme == results.programme


def test_a_failure_is_shown_as_it_was_typed(typing):
    given = typing.words("given-t")
    case = typing.press(fields={"answer": "900"}).press("stop").press("judge").results.checks[0].worst
    assert f"t = {given} °F" in typing.words("verdict")
    assert "Введено как точка 1:" in typing.words("verdict")
    assert typing.words("typed").endswith(f"900 кг/м³ {case.row}")


@pytest.mark.parametrize(
    ("answers", "warned"),
    [
        (["850,1234", "851", "852", "853", "854"], ""),
        (["850", "850", "850", "850", "850"], ""),
        (["850,123", "851", "852", "853", "854"], "меньше разрядов"),
        (["850,1234", "851,12345"], "не кратны заявленной дискретности 0,0001 в точках: 2."),
    ],
)
def test_digits_that_do_not_fit_the_display_are_pointed_out_before_the_verdict(typing, answers, warned):
    for answer in answers:
        typing.press(fields={"answer": answer})
    for page in (typing.page, typing.press("stop").page):
        assert [warned in each.text for each in page.find_class("misfit")] == [True] * bool(warned)


def test_another_version_on_another_day_gets_its_own_name_and_date(typing, monkeypatch):
    dossier = typing.url.partition("/runs")[0]
    monkeypatch.setattr(describe, "date", SimpleNamespace(today=lambda: date(2100, 1, 2)))
    typing.open(f"{dossier}/scope").press(fields={"version": "3"}).press().press(fields={"ops": "density_at"})
    results = typing.press("refused").press("stop").press("judge").results
    assert (results.calculator.version, results.details.protocol_date) == ("3", "02.01.2100")
    assert [link.text for link in typing.go("/runs").page.xpath("//th/a")] == ["Прибор 3", "Прибор 2"]
