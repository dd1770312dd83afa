"""Every URL, for each role and for nobody, on own and other stores' objects."""

import logging
import re
from types import SimpleNamespace

import pytest
from django.contrib import admin
from django.test import RequestFactory
from django.utils import timezone

from backoffice.admin.base import Scoped
from backoffice.models import Change
from fiscal.models import Job, Printer
from tests.backoffice.access.expected import ANYONE, EXPECTED, ROLES
from tests.backoffice.access.visitors import MISSING, Visitor, address, key_of, methods, model_of
from tests.support.chain import ADMINS_ONLY, Shop, secrets_of, undone
from tests.support.people import person
from tests.support.routes import routes

pytestmark = [pytest.mark.django_db, pytest.mark.timeout(900)]
OWN, OTHER = "aardvark", "zebu"


@pytest.fixture(scope="module")
def chain(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        own = Shop(OWN)
        other = Shop(OTHER, own.shared)
        yield SimpleNamespace(own=own, other=other, secrets=secrets_of(own, other))


def stated():
    return [route for route in routes() if route.name in EXPECTED]


def test_every_route_has_a_stated_expectation():
    registered = {route.name for route in routes()}
    assert not registered - set(EXPECTED), "Say in expected.py who may use these."
    assert sorted(set(EXPECTED) - registered) == []


def test_every_admin_and_inline_is_scoped():
    pages = list(admin.site._registry.values())
    inlines = [inline for page in pages for inline in page.inlines]
    assert [each for each in [*map(type, pages), *inlines] if not issubclass(each, Scoped)] == []


def faults(visitor, route, method, chain):
    rule = EXPECTED[route.name]
    allowed = visitor.name in (rule.read if method == "get" else rule.write)
    if (
        allowed
        and method != "get"
        and rule.read == rule.write
        and visitor.name != "manager"
        and "manager" in rule.read
    ):
        return  # One guard serves both methods, and drawing a page is what takes the time.
    answer = visitor.ask(route, address(route, key_of(route, chain.own)), method)
    hidden = [*chain.secrets, *([] if visitor.name == "admin" else [OTHER, ADMINS_ONLY])]
    if not allowed or visitor.name not in ROLES:
        hidden.append(OWN)
    yield from (f"shows {each}" for each in hidden if each in answer.text)
    if answer.status >= 500:
        yield f"fails with {answer.text[:200]}"
    elif not allowed and ((not answer.is_refusal and answer.status != 405) or answer.writes):
        yield f"is open: {answer.status} {answer.writes[:1]}"
    elif allowed and answer.is_refusal and route.name not in _REFUSING_BY_NATURE:
        yield f"is refused: {answer.status}"
    elif allowed and answer.status == 404 and route.name not in _EMPTY_BY_NATURE:
        yield "does not find the caller's own"
    if method == "get" and answer.writes and route.name not in _WRITING_ON_GET:
        yield f"writes on a GET: {answer.writes[0][:80]}"
    model = model_of(route)
    if (
        allowed
        and visitor.name != "admin"
        and model
        and model.store_path
        and route.name not in _EMPTY_BY_NATURE
    ):
        key = key_of(route, chain.other)
        foreign, missing = (visitor.ask(route, address(route, each), method) for each in (key, MISSING))
        alike = foreign.text == missing.text.replace(MISSING, key) and foreign.status == missing.status
        if not alike or foreign.writes or foreign.status not in (302, 403, 404, 405):
            yield f"tells another store's from none: {foreign.status}, {missing.status}"


_REFUSING_BY_NATURE = {"admin:login", "admin:second_factor", "admin:autocomplete"}
_EMPTY_BY_NATURE = {"admin:view_on_site", "admin:fiscal_printer_progress", "admin:/admin/%(url)s"}
_WRITING_ON_GET = {
    "api:feed",  # It numbers the documents that are new.
    "admin:import_preview",  # It forgets old uploads.
    "admin:fiscal_store_delete",  # It tries the deletion, and rolls back.
}


@pytest.mark.parametrize("name", sorted(ANYONE))
def test_each_route_lets_in_exactly_whom_it_should_and_shows_no_secret(chain, name, caplog):
    caplog.set_level(logging.DEBUG)
    visitor = Visitor(name, chain.own)
    walked = stated()
    if name == "service":
        # In all else it is a manager, who has had the whole walk.
        walked = [
            each for each in walked if EXPECTED[each.name].write & {"service", "manager"} == {"service"}
        ]
        walked += [each for each in stated() if EXPECTED[each.name].write == {"admin"}]
    found = [
        f"{method.upper()} {route.name} {fault}"
        for route in walked
        for method in methods(route)
        for fault in faults(visitor, route, method, chain)
    ]
    assert not found, "\n".join(found)
    assert [each for each in chain.secrets if each in caplog.text] == []


def test_naming_another_store_in_a_filter_or_a_body_is_like_naming_none(chain, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    visitor, other, found = Visitor("manager", chain.own, token=False), chain.other, []
    codes = {"store": other.store.code, "printer": other.row(Printer).code}
    for route in stated():
        if (
            not route.is_api
            or route.name.startswith("api:submit-")
            or route.name in ("api:schema", "api:docs")
        ):
            continue
        url = address(route, key_of(route, chain.own))
        for method in set(methods(route)) - {"delete", "put"}:
            for name, code in codes.items():
                foreign, missing = (visitor.ask(route, url, method, {name: each}) for each in (code, MISSING))
                if foreign.text != missing.text.replace(MISSING, code) or foreign.writes != missing.writes:
                    found.append(f"{method.upper()} {route.name} with {name}")
    assert not found, "\n".join(found)


def test_a_refund_cannot_name_another_stores_receipt(chain):
    visitor = Visitor("till", chain.own)
    route = next(each for each in routes() if each.name == "api:submit-refund")
    url = address(route, key_of(route, chain.own))
    own, foreign = (
        visitor.ask(route, url, "post", {"original": shop.row(Job).document_id, "reason": "return"})
        for shop in (chain.own, chain.other)
    )
    assert (own.status, foreign.status, foreign.writes) == (202, 422, [])


def test_a_till_reads_only_the_jobs_that_it_sent(chain):
    route = next(each for each in routes() if each.name == "api:job-list")
    text = Visitor("till", chain.own).ask(route, route.url()).text
    assert '"kind":"receipt"' in text
    assert '"kind":"z_report"' not in text


def test_autocomplete_and_search_find_only_the_callers_stores(chain):
    client, seen = Visitor("manager", chain.own).client, ""
    for model in chain.own.rows:
        for field in model._meta.get_fields():
            if field.concrete and field.is_relation and admin.site.is_registered(field.related_model):
                names = {"app_label": model._meta.app_label, "model_name": model._meta.model_name}
                seen += client.get("/admin/autocomplete/", names | {"field_name": field.name}).text
    for mark in (OWN, OTHER, ADMINS_ONLY):
        seen += client.get("/admin/search/", {"s": mark[:-1], "extended": 1}).text
    assert OWN in seen
    assert not re.search(f"{OTHER}|{ADMINS_ONLY}", seen)


def test_an_accountant_is_offered_no_action_on_a_list(chain):
    request = RequestFactory().get("/")
    request.user = person("accountant", all_stores=True)
    assert [
        (page, list(offered))
        for page in admin.site._registry.values()
        if (offered := page.get_actions(request))
    ] == []


def test_no_secret_is_in_a_job_or_in_the_audit_log(chain):
    columns = [each.attname for each in Job._meta.fields if each.name != "sealed_request"]
    stored = str([*Job.objects.values(*columns), *Change.objects.values()])
    assert "trace" in stored
    assert [each for each in chain.secrets if each in stored] == []
