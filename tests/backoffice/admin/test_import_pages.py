import logging

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from backoffice.importing.tasks import forget_uploads
from backoffice.models import Change, Upload
from fiscal.models import Operator, Plu, Store
from tests.support.people import logged_in, person
from tests.support.spreadsheets import catalogue, imported, planned

GOODS = "Nr;Nazwa;Cena;VAT\n1;Chleb;6,49;5\n2;<b>Kawa</b>;25,45;23\n"


@pytest.fixture
def office(db):
    return logged_in(person("admin"))


def upload(client, text, kind="plus"):
    fields = {"file": SimpleUploadedFile("goods.csv", text.encode()), "country": "PL"}
    return client.post(f"{reverse('admin:import')}?kind={kind}", fields, follow=True)


def address(preview):
    return preview.request["PATH_INFO"]


def confirm(client, preview):
    return client.post(address(preview), {"fingerprint": preview.context["fingerprint"]}, follow=True)


def test_nothing_is_written_until_the_preview_is_confirmed(office):
    preview = upload(office, GOODS)
    assert "&lt;b&gt;Kawa" in preview.text and "<b>Kawa" not in preview.text and catalogue() == []
    assert "2 added, 0 changed" in confirm(office, preview).text
    assert len(catalogue()) == 2 and not Upload.objects.exists()
    assert {each.actor_name for each in Change.objects.filter(kind="fiscal.plu")} == {"admin"}
    assert "has been imported" in confirm(office, preview).text


def test_a_change_is_shown_with_its_old_and_new_value(office):
    imported(GOODS)
    assert "<del>6.49</del> → <ins>7.00</ins>" in upload(office, "nr;cena\n1;7").text


def test_a_preview_that_no_longer_holds_is_shown_again(office):
    imported(GOODS)
    preview = upload(office, "nr;cena\n1;7\n2;25,45")
    Plu.objects.filter(number=2).update(price=30)
    again = confirm(office, preview)
    assert "changed since the preview" in again.text and catalogue("price") == [("6.49",), ("30.00",)]
    confirm(office, again)
    assert catalogue("price") == [("7.00",), ("25.45",)]


def test_refused_rows_are_listed_and_cannot_be_confirmed(office):
    preview = upload(office, GOODS + "3;Ser;=1+1;5")
    assert "C (Cena)" in preview.text and 'name="confirm"' not in preview.text
    assert "4;C (Cena);'=1+1;This is not a price" in office.get(f"{address(preview)}?problems").text
    confirm(office, preview)
    assert catalogue() == []


def test_a_long_preview_has_pages(office):
    preview = upload(office, "nr;name;price;vat\n" + "".join(f"{n};Ser {n};1;5\n" for n in range(1, 102)))
    assert "Ser 100" in preview.text and "Ser 101" not in preview.text
    assert "Ser 101" in office.get(f"{address(preview)}?page=2").text


def test_an_unreadable_file_is_an_error_on_the_form_and_is_not_kept(office):
    assert "No header was found" in upload(office, "1;2;3").text and not Upload.objects.exists()


def test_an_upload_is_its_owners_alone_until_it_is_discarded_or_old(office):
    preview = upload(office, GOODS)
    confirm(logged_in(person("admin", name="other")), preview)
    assert catalogue() == []
    office.post(address(preview), {"discard": ""})
    upload(office, GOODS)
    forget_uploads()
    assert Upload.objects.count() == 1
    with time_machine.travel(timezone.now() + Upload.KEPT * 1.1):
        forget_uploads()
    assert not Upload.objects.exists()


def test_a_password_is_in_no_page_session_upload_or_log(db, caplog):
    imported("code;name\nwaw;Mokotów", "stores")
    caplog.set_level(logging.DEBUG)
    manager = logged_in(person("manager", Store.objects.all()))
    preview = upload(manager, "store;nr;name;password\nwaw;1;Kasa;73914628", "operators")
    kept = [
        preview.text,
        list(Upload.objects.values()),
        [each.get_decoded() for each in Session.objects.all()],
    ]
    kept += [confirm(manager, preview).text, list(Change.objects.values()), caplog.text]
    assert Operator.objects.get().password == "73914628" and "73914628" not in str(kept)


def test_each_role_imports_only_what_it_may(db):
    manager = logged_in(person("manager"))
    assert "?kind=plus" not in manager.get(reverse("admin:import")).text
    assert upload(manager, GOODS).status_code == 403
    assert logged_in(person("accountant")).get(reverse("admin:import")).status_code == 403


def test_the_export_page_offers_each_catalogue(office):
    page = reverse("admin:export_plus")
    assert "no PLUs yet" in office.get(page).text
    imported(GOODS)
    assert "Poland (PL)" in office.get(page).text
    assert planned(office.get(page, {"country": "PL", "as": "xlsx"}).getvalue()).counts["unchanged"] == 2


@pytest.mark.parametrize("model", ["plu", "store", "printer", "operator"])
def test_each_list_leads_those_who_may_to_its_import(office, model):
    page, link = reverse(f"admin:fiscal_{model}_changelist"), f"{reverse('admin:import')}?kind={model}s"
    assert link in office.get(page).text and office.get(link).context["kind"] == f"{model}s"
    read_only = logged_in(person("accountant")).get(page).text
    assert link not in read_only and (reverse("admin:export_plus") in read_only) == (model == "plu")
