"""The page, through the launcher that a double-click starts."""

import re
import time
from pathlib import Path
from urllib.parse import urljoin

import httpx
import lxml.html
import pytest

from tests.support import EXAMPLES, oilcert


def shown(response):
    assert response.status_code == 200, response.text
    return lxml.html.fromstring(response.text, base_url=str(response.url))


def press(client, page, button, **more):
    control = page.get_element_by_id(button)
    form = next(control.iterancestors("form"))
    data = {}
    for name, value in [*form.form_values(), (control.get("name"), control.get("value"))]:
        if name:
            data.setdefault(name, []).append(value)
    target = urljoin(page.base_url, control.get("formaction") or form.get("action") or "")
    return shown(client.post(target, data=data, headers={"Origin": urljoin(target, "/")[:-1]}, **more))


def until(client, page, part):
    deadline = time.monotonic() + 300
    while page.get_element_by_id(part, None) is None:
        assert time.monotonic() < deadline, page.text_content()
        time.sleep(0.5)
        page = shown(client.get(page.base_url))
    return page


@pytest.mark.minutes(6)
def test_from_a_workbook_to_its_protocol(windows):
    launcher = windows.bundle / "oilcert-page.exe"
    with (
        windows.started(launcher, "--no-browser", "--lang", "ru", "--folder", "Испытания") as server,
        httpx.Client(follow_redirects=True, trust_env=False, timeout=600) as client,
    ):
        [address] = re.findall(r"http://127\.0\.0\.1:\S+", server.stdout.readline())
        home = shown(client.get(address))
        [start] = home.xpath("//a[contains(@href, '/new/file')]/@href")
        workbook = {"files": ("Расчёт плотности.xlsx", (EXAMPLES / "workbook/density.xlsx").read_bytes())}
        page = press(client, shown(client.get(urljoin(address, start))), "next", files=workbook)
        for _ in ("the standards", "the wiring"):
            page = press(client, until(client, page, "next"), "next")
        page = until(client, page, "f-seed")
        [description] = page.xpath("//form[.//*[@name='level']]")
        description.fields["level"] = "quick"
        page = until(client, press(client, page, "next"), "evidence")
        assert "СООТВЕТСТВУЕТ" in page.text_content().upper()
        assert client.get(urljoin(address, page.get_element_by_id("pdf").get("href"))).content.startswith(b"%PDF")
        client.post(
            urljoin(address, start.replace("/new/file", "/quit")), headers={"Origin": urljoin(address, "/")[:-1]}
        )
        assert server.wait(120) == 0
    [results] = Path("Испытания").rglob("results.json")
    assert oilcert("verify", results.parent).exit_code == 0
