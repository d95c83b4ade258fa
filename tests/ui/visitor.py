"""A user of the page without a browser: it follows links and sends forms as they are rendered."""

import io
import shlex
from urllib.parse import urljoin

import lxml.html
from jinja2 import MemcachedBytecodeCache
from werkzeug.datastructures import MultiDict

from conformance.data.results import load_results
from conformance.ui.app import create_app
from conformance.ui.site import Site
from conformance.ui.store import WorkFolder
from tests.support import oilcert

PORT = 8602
ORIGIN = f"http://127.0.0.1:{PORT}"


class _Shelf(dict):
    set = dict.__setitem__


# Compiling the templates anew for each visitor would take longer than most visits.
_COMPILED = MemcachedBytecodeCache(_Shelf())


class Visitor:
    def __init__(self, folder, lang="en", **more):
        self.site = Site(WorkFolder(folder), lang, PORT, patience=120, **more)
        application = create_app(self.site)
        application.jinja_env.bytecode_cache = _COMPILED
        self.client = application.test_client()
        self.open(self.site.address)

    def request(self, path, method="GET", **more):
        url = urljoin(getattr(self, "url", ORIGIN), path).partition("#")[0]
        return self.client.open(url, method=method, **more)

    def open(self, path, method="GET", **more):
        self.response = self.request(path, method, follow_redirects=True, **more)
        assert self.response.status_code != 500, self.response.text
        self.url, self.page = self.response.request.url, lxml.html.fromstring(self.response.text)
        return self

    def go(self, path):
        return self.open(self.site.prefix + path)

    def part(self, name):
        return self.page.get_element_by_id(name)

    def has(self, name):
        return self.page.get_element_by_id(name, None) is not None

    def words(self, name="main"):
        return " ".join(self.part(name).text_content().split())

    @property
    def errors(self):
        return {item.get("id")[2:]: item.text for item in self.page.find_class("error")}

    def boxes(self, name):
        """By label: the value of each box, and whether it is ticked."""
        found = self.page.xpath("//input[@name=$name]", name=name)
        return {" ".join(box.getparent().text_content().split()): (box.get("value"), box.checked) for box in found}

    def download(self, name):
        return self.request(self.part(name).get("href"))

    def press(self, button="next", fields=None, **files):
        """A link or a button, by its id or as NAME=VALUE. `files` are {name: content} by field."""
        name, _, value = button.partition("=")
        control = self.page.xpath("//button[@name=$n][@value=$v]", n=name, v=value)[0] if value else self.part(name)
        if control.tag == "a":
            return self.open(control.get("href"))
        form = next(control.iterancestors("form"))
        data = MultiDict(form.form_values())
        for key, given in (fields or {}).items():
            assert key in form.inputs, key
            data.setlist(key, [str(item) for item in (given if isinstance(given, list) else [given])])
        if control.get("name"):
            data[control.get("name")] = control.get("value")
        for key, contents in files.items():
            data.setlist(key, [(io.BytesIO(content), file) for file, content in contents.items()])
        target = control.get("formaction") or form.get("action") or self.url
        if form.method == "GET":
            return self.open(target, query_string=data)
        return self.open(target, "POST", data=data, headers={"Origin": ORIGIN})

    def upload(self, *paths, **named):
        return self.go("/new/file").press(files={path.name: path.read_bytes() for path in paths} | named)

    @property
    def results(self):
        return load_results(self.part("evidence").text)

    def repeated(self, *more):
        """The results of the command that the page shows."""
        words = shlex.split(self.part("command").text)
        assert words[:2] == ["oilcert", "run"]
        done = oilcert(*words[1:], "--out", "again", *more)
        assert done.exit_code == self.results.exit_status, done.output
        return load_results("again")

    def under_way(self, button="next", fields=None):
        """Press a button that starts long work, and return the work once it has some answers."""
        self.site.patience = 0
        self.press(button, fields)
        if self._shows_consent():
            self.press("yes")
        [task] = self.site.running
        while not (task.progress and task.progress[1] > 3):
            assert not task.done.wait(0.01), task.problem
        self.site.patience = 120
        return self.open(self.url)

    def _shows_consent(self):
        [task] = self.site.running
        while not (task.consent or task.progress):
            assert not task.done.wait(0.01), task.problem
        return self.open(self.url).has("consent")


def same(first, second):
    """But for when they ran, and for the reservation that a repeated seed was known."""
    kept = ("verdict", "level", "seed", "counts", "checks", "diagnosis", "identity", "calculator", "details", "scope")
    return all(getattr(first, name) == getattr(second, name) for name in kept)
