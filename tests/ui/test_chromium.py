"""The whole way in a real browser, by the keyboard alone: a workbook in Russian, and typed answers in English."""

import zipfile

import pytest
from selenium.webdriver.common.keys import Keys

from conformance.evidence.verify import verify
from conformance.ui.pages import describe
from conformance.ui.server import serving
from conformance.ui.site import Site
from conformance.ui.store import WorkFolder
from reference_impl import gost_8_602
from tests.language import english_words
from tests.support import EXAMPLES, tool
from tests.ui.browser import chromium

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def browser(downloads):
    with chromium(tool("chromium", "chromium-browser"), tool("chromedriver"), downloads) as started:
        yield started


def test_from_a_workbook_to_a_signed_protocol_in_russian(browser, downloads, tmp_path):
    site = Site(WorkFolder(tmp_path / "work"), "ru", patience=0)
    with serving(site):
        browser.driver.get(site.address)
        browser.enter("#way-file")
        browser.choose("#files", EXAMPLES / "workbook" / "density.xlsx")
        browser.enter("#next")
        browser.enter("#next")
        assert "Сходится" in browser.words("#trial-0")
        # The trial follows a change by itself. Pressure is in bar, and the unit above that in the list is MPa.
        browser.type("[name='0.unit.p']", Keys.UP)
        browser.until(lambda: "Расходится" in browser.words("#trial-0"))
        browser.keys(Keys.DOWN)
        browser.until(lambda: "Сходится" in browser.words("#trial-0"))
        browser.enter("#next")

        forecast = browser.words("#time-quick")
        browser.type("[name=ops]", Keys.SPACE)
        browser.until(lambda: browser.words("#time-quick") != forecast)
        browser.pick("level", "quick")
        browser.type("[name=protocol_number]", "7/26", Keys.ENTER)
        assert not english_words(browser.words()) - {"density", "xlsx"}
        browser.enter("#next")
        assert browser.words("#verdict h1") == "СООТВЕТСТВУЕТ"
        assert browser.find(".pictures svg").size["width"] > 400
        for name in ("pdf", "docx"):
            browser.type(f"#{name}", Keys.ENTER)
            browser.until((downloads / f"протокол-7-26.{name}").exists)
        browser.enter("#sign")
        assert browser.words("#signed") == "Подписано"
        found = verify(site.work.path / browser.words("#evidence"), site.work.keys / "laboratory.pub")
        assert (found.problems, found.judged.level, len(found.judged.checks)) == ([], "quick", 1)
        assert (downloads / "протокол-7-26.pdf").read_bytes().startswith(b"%PDF")
        assert "СООТВЕТСТВУЕТ" in zipfile.ZipFile(downloads / "протокол-7-26.docx").read("word/document.xml").decode()
        assert browser.complaints() == []


def test_typed_answers_in_english_resume_after_a_new_start(browser, tmp_path, monkeypatch):
    def answer():
        rho15, t, p = (float(browser.words(f"#given-{name}")) for name in ("rho15", "t", "p"))
        assert browser.driver.switch_to.active_element.get_attribute("name") == "answer"
        browser.enter("#f-answer", f"{gost_8_602.density_at(rho15, t, p) + 0.3:.3f}".replace(".", ","))

    monkeypatch.setattr(describe, "FORMATS", ("html",))
    with serving(site := Site(WorkFolder(tmp_path / "work"))):
        browser.driver.get(site.address)
        browser.enter("#way-keyboard")
        browser.type("[name=name]", "Flow computer")
        browser.enter("[name=ops]", Keys.SPACE)
        browser.enter("[name^=resolution]", "0,001")
        browser.type("[name=count]", "3")
        browser.enter("#next")
        assert float(browser.find("#given-t").value_of_css_property("font-size").removesuffix("px")) >= 48
        answer()
    with serving(site := Site(site.work)):
        browser.driver.get(site.address)
        browser.enter(".list a")
        assert browser.words("h1") == "Case 2 of 3"
        answer()
        answer()
        browser.enter("#judge")
        assert browser.words("#verdict h1") == "FAILS (sheet)"
        browser.enter("#quit")
        browser.enter("#leave")
        assert site.quitting.is_set()
        assert browser.complaints() == []
