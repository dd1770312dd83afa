"""Requests that leave no trace, to any route, by any role."""

import re
from copy import deepcopy
from dataclasses import dataclass
from unittest.mock import patch

from django.db import connection
from django.test import Client
from django.test.signals import template_rendered

from backoffice.access.tokens import create_token
from backoffice.models import Authenticator
from fiscal.models import Printer, Store
from tests.backoffice.access.expected import ARGUMENTS, EXPECTED
from tests.support.chain import undone
from tests.support.people import logged_in, person
from tests.support.routes import text_of

MISSING = "987654321"


@dataclass
class Answer:
    status: int
    text: str
    queries: list[str]
    location: str

    @property
    def is_refusal(self):
        return self.status in (401, 403) or self.location.startswith("/admin/login/")

    @property
    def writes(self):
        changing = [each for each in self.queries if re.match(r"\s*(INSERT|UPDATE|DELETE)", each)]
        return [each for each in changing if "django_session" not in each]


def _ignore(**_):
    pass


class Visitor:
    """Has a session for the pages and a token for the API, or with `token=False` the session for both."""

    def __init__(self, name, shop, token=True):
        self.name, self.headers, self.client = name, {}, Client(raise_request_exception=False)
        if name == "nobody":
            return
        role = {"service": "manager", "no code yet": "admin"}.get(name, name)
        stores, service = [] if role == "admin" else [shop.store], name == "service"
        user = person(role, stores, name=f"visiting {name} {token}", service=service)
        self.client = logged_in(user, raise_request_exception=False)
        if name == "no code yet":
            Authenticator.objects.create(user=user)
        elif token:
            secret = shop.token if role == "till" else create_token(name, role, stores, service=service)
            self.headers = {"Authorization": f"Bearer {secret}"}

    def ask(self, route, url, method="get", data=None):
        queries, cookies = [], deepcopy(self.client.cookies)
        options = {"headers": self.headers | {"Idempotency-Key": "walk"}} if route.is_api else {}
        if route.is_api and method != "get":
            options["content_type"] = "application/json"

        def note(execute, sql, *arguments):
            queries.append(sql)
            return execute(sql, *arguments)

        # The test client would copy the context of each of a page's hundreds of templates.
        with undone(), connection.execute_wrapper(note), patch.object(template_rendered, "send", _ignore):
            response = getattr(self.client, method)(url, data or {}, **options)
            text = text_of(response)
        self.client.cookies = cookies
        if response.exc_info:
            text = repr(response.exc_info[1])
        return Answer(response.status_code, text, queries, response.get("Location", ""))


def model_of(route):
    """Of the row that the address names, if it names one."""
    if not set(route.parameters) - set(ARGUMENTS):
        return None
    return route.model or (Printer if "code" in route.parameters else Store)


def key_of(route, shop):
    """What stands for the shop's row in the route's address."""
    if (model := model_of(route)) is None:
        return MISSING
    if route.name in EXPECTED and (name := EXPECTED[route.name].row):
        return str(getattr(shop, name).pk)
    return str(shop.row(model).code if "code" in route.parameters else shop.row(model).pk)


def address(route, key):
    return route.url(**{name: ARGUMENTS.get(name, key) for name in route.parameters})


def methods(route):
    if not route.is_api:
        return ["get", "post"]
    offered = getattr(route.view, "actions", None) or dir(route.view.cls)
    return [each for each in ("get", "post", "put", "patch", "delete") if each in offered]
