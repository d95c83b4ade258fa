"""Chromium at the size of a laboratory's laptop, worked by the keyboard alone."""

from contextlib import contextmanager

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

WIDTH, HEIGHT = 1366, 650
"""What a browser's own bars leave of 1366 × 768."""
_TABS_TO = """
const stops = [...document.querySelectorAll("a[href], button, input, select, textarea, summary")].filter(
  (stop) => stop.checkVisibility() && (stop.type !== "radio" || stop.checked));
const from = document.querySelector(":focus") ?? document.querySelector(":target");
const isPassed = (stop) => stop === from || from?.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_PRECEDING;
return stops.indexOf(arguments[0]) + 1 - stops.filter(isPassed).length;
"""
_FLAGS = (
    "--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--hide-scrollbars",
    "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)  # fmt: skip


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def resize(self, height=HEIGHT, width=WIDTH):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def until(self, condition):
        waiting = WebDriverWait(self.driver, 120, 0.1, ignored_exceptions=[StaleElementReferenceException])
        return waiting.until(lambda _: condition())

    def find(self, selector):
        """Once it is on the page."""
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def words(self, selector="main"):
        return self.until(lambda: self.find(selector).text)

    def keys(self, *keys):
        webdriver.ActionChains(self.driver, duration=0).send_keys(*keys).perform()

    def tab_to(self, selector):
        target = self.find(selector)
        if presses := self.driver.execute_script(_TABS_TO, target):
            assert presses > 0, f"{selector} is not ahead of the focus"
            self.keys(Keys.TAB * presses)
        assert self.driver.switch_to.active_element == target, f"Tab does not reach {selector} in the order of reading"
        return target

    def type(self, selector, *keys):
        self.tab_to(selector)
        self.keys(*keys)

    def pick(self, name, value):
        """One of a group of radio buttons."""
        self.tab_to(f"[name={name}]:checked")
        while self.driver.switch_to.active_element.get_attribute("value") != value:
            self.keys(Keys.DOWN)

    def enter(self, selector, *keys):
        """Press Enter there, and wait for the next page."""
        self.tab_to(selector)
        self.driver.execute_script("window.isOld = true")
        self.keys(*keys, Keys.ENTER)
        self.until(lambda: self.driver.execute_script("return !window.isOld && document.readyState == 'complete'"))

    def choose(self, selector, *paths):
        """The system's own dialog is out of a driver's reach."""
        self.tab_to(selector).send_keys("\n".join(map(str, paths)))

    def complaints(self):
        """Of scripts and of the security policy. A form with mistakes is rightly answered with 422."""
        return [entry["message"] for entry in self.driver.get_log("browser") if "422" not in entry["message"]]


@contextmanager
def chromium(binary, driver_path, downloads=None):
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    for flag in _FLAGS:
        options.add_argument(flag)
    if downloads:
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    with webdriver.Chrome(options, webdriver.ChromeService(driver_path)) as driver:
        browser = Browser(driver)
        browser.resize()
        yield browser
