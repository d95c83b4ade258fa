"""Take the pictures of the page that the guides show. It needs Chromium and its driver.

python -m docs.page_pictures
"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from selenium.webdriver.common.keys import Keys

from conformance.text import LANGUAGES
from conformance.ui.server import serving
from conformance.ui.site import Site
from conformance.ui.store import WorkFolder
from tests.ui.browser import chromium

DOCS = Path(__file__).parent
EXAMPLES = DOCS.parent / "examples"
WIDTH = 1140


def take(browser, name, lang, height):
    browser.resize(height, WIDTH)
    browser.driver.execute_script(
        "document.querySelector('footer').hidden = true; document.querySelector('.pinned')?.remove(); scrollTo(0, 0)"
    )
    picture = Image.open(io.BytesIO(browser.driver.get_screenshot_as_png())).convert("RGB")
    picture.quantize(256).save(DOCS / "images" / f"page-{name}.{lang}.png", optimize=True)
    browser.driver.refresh()


def look_into(browser, site, path):
    browser.driver.get(site.address)
    browser.enter("#way-file")
    browser.choose("#files", path)
    browser.enter("#next")
    browser.enter("#next")
    browser.find(".comparison")


def pictures(browser, lang, folder):
    with serving(site := Site(WorkFolder(folder / "work"), lang)):
        look_into(browser, site, EXAMPLES / "workbook" / "density.xlsx")
        take(browser, "wiring", lang, 536)
        look_into(browser, site, EXAMPLES / "python" / "wrong_constant.py")
        browser.enter("#next")
        browser.enter("#next")
        browser.find("#verdict")
        take(browser, "verdict", lang, 620)

        browser.driver.get(site.address)
        browser.enter("#way-keyboard")
        browser.type("[name=name]", "Вычислитель" if lang == "ru" else "Flow computer")
        browser.enter("[value=density_to_15]", Keys.SPACE)
        browser.enter("[name^=resolution]", "0.01")
        browser.enter("#next")
        take(browser, "typing", lang, 540)


if __name__ == "__main__":
    with chromium(shutil.which("chromium"), shutil.which("chromedriver")) as started:
        for language in LANGUAGES:
            with tempfile.TemporaryDirectory() as scratch:
                pictures(started, language, Path(scratch).resolve())
