from copy import copy
from decimal import Decimal
from io import StringIO

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from backoffice.access import audit
from backoffice.access.audited import CONFIGURATION, RECORDS
from backoffice.models import Change, Token
from fiscal.jobs.submitting import TILLHOUSE, Actor
from fiscal.models import Operator, Plu, Store
from tests.support.people import logged_in, person

pytestmark = pytest.mark.django_db
LOG = "/admin/backoffice/change/"
STORE = {"code": "s1", "name": "Old", "country": "PL", "time_zone": "Europe/Warsaw", "currency": "PLN"}


def latest():
    change = Change.objects.first()
    return change.actor_name, change.action, change.values


def test_every_model_is_either_audited_or_listed_as_a_record():
    ours = [each for each in apps.get_models() if each._meta.app_label in ("fiscal", "backoffice")]
    assert sorted(each._meta.label_lower for each in ours) == sorted([*CONFIGURATION, *RECORDS])
    for kind, ignored in CONFIGURATION.items():
        assert set(ignored) <= {each.name for each in apps.get_model(kind)._meta.get_fields()}


def test_the_api_records_the_tokens_name_and_before_and_after(api):
    Token.objects.update(name="Head office ERP")
    api.post("stores/", STORE)
    assert latest()[:2] == ("Head office ERP", "added")
    assert ["name", None, "Old"] in latest()[2]
    api.patch("stores/s1/", {"name": "New"})
    assert latest() == ("Head office ERP", "changed", [["name", "Old", "New"]])
    api.delete("stores/s1/")
    assert latest()[1] == "deleted"
    assert ["name", "New", None] in latest()[2]
    assert "Token “Head office ERP”" in logged_in(person("admin")).get(LOG).text


def test_the_admin_records_the_person_and_the_history_shows_it():
    store, client = Store.objects.create(**STORE), logged_in(person("admin"))
    page = f"/admin/fiscal/store/{store.pk}"
    client.post(f"{page}/change/", STORE | {"name": "<b>New</b>", "day_ends_at": "00:00"})
    assert latest() == ("admin", "changed", [["name", "Old", "<b>New</b>"]])
    history = client.get(f"{page}/history/", follow=True)
    assert [each.action for each in history.context["cl"].result_list] == ["changed", "added"]
    assert "Old → &lt;b&gt;New&lt;/b&gt;" in history.text


def test_a_command_records_the_account_that_ran_it(monkeypatch):
    monkeypatch.setenv("SUDO_USER", "ops")
    Store.objects.create(**STORE)
    call_command("token", "create", "Till", "--role", "till", "--store", "s1", stdout=StringIO())
    assert latest() == ("Command line (ops)", "changed", [["stores", None, ["Old (s1)"]]])


def test_a_save_that_changes_nothing_records_nothing():
    plu = Plu.objects.create(country="PL", number=1, name="Tea", price=Decimal("1.50"), vat="23")
    before = Change.objects.count()
    plu.price, plu.number = "1.5", "1"
    plu.save()
    plu.name = "Not saved"
    plu.save(update_fields=["price"])
    assert Change.objects.count() == before


def test_a_change_is_undone_if_it_cannot_be_recorded(api, monkeypatch):
    api.post("stores/", STORE)
    monkeypatch.setattr(Change, "save", lambda self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        api.patch("stores/s1/", {"name": "New"})
    assert Store.objects.get().name == "Old"


def test_secrets_show_only_as_changed(api, counter):
    till = counter("tremol")
    operator = Operator.objects.create(store=till.store, number=2, name="Second")
    api.patch(f"operators/{operator.pk}/", {"password": "4711"})
    assert latest()[2] == [["sealed_password"]]
    api.patch(f"printers/{till.code}/", {"settings": {"network_password": "4711", "baud": 9600}})
    assert latest()[2] == [["settings.baud", None, 9600], ["sealed_settings"]]
    assert "Password:</span> secret → changed" in logged_in(person("admin")).get(LOG).text


def test_a_bulk_change_costs_no_query_a_row(django_assert_max_num_queries):
    store = Store.objects.create(**STORE)
    rows = Operator.objects.bulk_create(Operator(store=store, number=n, name="A") for n in range(1, 61))
    edited = [copy(each) for each in rows]
    for each in edited[:40]:
        each.name = "B"
    pairs = [*zip(rows, edited, strict=True), (None, rows[0]), (rows[1], None)]
    with django_assert_max_num_queries(2):
        audit.record_bulk(pairs, by=Actor("user:7", "importer"))
    entries = Change.objects.filter(actor="user:7", store=store)
    assert [each.action for each in entries] == ["deleted", "added", *["changed"] * 40]
    assert entries.last().values == [["name", "A", "B"]]


def test_a_workers_writes_cost_no_audit_query(counter):
    till = counter()
    with CaptureQueriesContext(connection) as queries:
        assert till.sell().state == till.finish("z_report").state == "succeeded"
    assert not [each for each in queries if Change._meta.db_table in each["sql"]]


def test_what_tillhouse_does_by_itself_costs_no_audit_query():
    store = Store.objects.create(**STORE)
    with audit.acting(TILLHOUSE), CaptureQueriesContext(connection) as queries:
        store.name = "New"
        store.save()
        store.delete()
    assert not [each for each in queries if Change._meta.db_table in each["sql"]]


def test_a_manager_does_not_see_where_a_printer_came_from(api, counter):
    till, own = counter(), Store.objects.create(**STORE)
    api.patch(f"printers/{till.code}/", {"store": "s1"})
    assert latest()[2] == [["store", str(till.store), str(own)]]
    page = logged_in(person("manager", [own])).get(LOG)
    assert till.store.code not in page.text
    assert {each.store_id for each in page.context["cl"].result_list} == {own.pk}


def test_only_admins_see_changes_to_people_and_tokens(api):
    Store.objects.create(**STORE)
    page = logged_in(person("accountant", all_stores=True)).get(LOG)
    assert {each.kind for each in page.context["cl"].result_list} == {"fiscal.store"}


def test_nobody_edits_the_log():
    client = logged_in(person("admin"))
    entry = f"{LOG}{Change.objects.first().pk}"
    for page in (f"{entry}/change/", f"{entry}/delete/", f"{LOG}add/"):
        assert client.post(page, {"post": "yes"}).status_code == 403
