"""Reads and fills in the admin's pages as a browser without scripts would."""

import re
from html import unescape
from html.parser import HTMLParser

from django.db import connection
from django.test.utils import CaptureQueriesContext


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self._select, self._inert = [], None, False

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self._inert |= tag == "template"
        if tag == "form":
            self.forms.append((given.get("action", ""), {}))
        if not self.forms or self._inert:
            return
        values, name = self.forms[-1][1], given.get("name")
        if tag == "input" and name and (given.get("type") not in ("checkbox", "radio") or "checked" in given):
            values[name] = given.get("value", "on" if "checked" in given else "")
        elif tag == "select":
            self._select = name
        elif tag == "option" and self._select and (self._select not in values or "selected" in given):
            values[self._select] = given.get("value", "")

    def handle_endtag(self, tag):
        self._inert &= tag != "template"
        if tag == "select":
            self._select = None


def form_on(response, action=""):
    """Where the page's first form whose action ends so would post, and what it would send untouched."""
    parser = _Forms()
    parser.feed(response.text[response.text.index('id="content"') :])
    found = [each for each in parser.forms if (each[0].endswith(action) if action else not each[0])]
    target, values = found[0]
    return target or response.request["PATH_INFO"], values


def submit(client, response, entered=None, action=""):
    target, values = form_on(response, action)
    return client.post(target, values | (entered or {}), follow=True)


def words(response):
    """What a reader sees."""
    assert response.status_code == 200, response.status_code
    shown = re.sub(r"<(script|style|template).*?</\1>", "", response.text, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", shown)).split())


def queries(client, url):
    with CaptureQueriesContext(connection) as made:
        assert client.get(url).status_code == 200
    return [query["sql"] for query in made]
