"""Who gets which language, and what stays the same in all."""

import ast
import re
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation

from backoffice.languages import catalogues
from backoffice.languages.extraction import Text, messages
from backoffice.models import Access
from devices.errors import Code, InvalidRequest
from fiscal.alerts.letters import language_of
from fiscal.db.translating import translated
from fiscal.models import Job, Plu, Recipient
from tests.support.pages import form_on, submit, words
from tests.support.people import logged_in, person
from tests.support.spreadsheets import planned

POLISH = {"Accept-Language": "pl-PL,pl;q=0.9,en;q=0.5"}


@pytest.fixture
def pole(db):
    return logged_in(person("admin", language="pl"))


def test_a_person_chooses_a_language_and_it_outranks_the_browsers(db):
    staff = logged_in(person("accountant"))
    assert staff.get("/admin/", headers=POLISH)["Content-Language"] == "pl"
    assert staff.get("/admin/", headers={"Accept-Language": "de"})["Content-Language"] == "en-gb"
    submit(staff, staff.get("/admin/language/"), {"language": "bg"})
    assert staff.get("/admin/", headers=POLISH)["Content-Language"] == "bg"
    staff.post("/admin/language/", {"language": "xx"})
    assert Access.objects.get().language == "bg"
    assert translation.get_language() == "en-gb"


def test_finished_messages_are_translated_sentence_by_sentence(marked):
    refusal = InvalidRequest("x", "the check digit of the tax number 1. Cash is wrong")
    with translation.override("pl"):
        assert translated(Code.PAPER_OUT.advice) == "«Load paper into the printer»."
        assert translated(str(refusal)) == (
            "«the check digit of the tax number 1. Cash is wrong». «Correct the request»."
        )
        assert translated("Words of a plugin. Call service.") == "Words of a plugin. «Call service»."
        assert translated("name: Correct the request.") == "name: «Correct the request»."
    assert translated(str(refusal)) == str(refusal)


def test_the_api_translates_messages_and_nothing_else(marked, api, counter):
    till = counter("eltrade")
    route = f"printers/{till.code}/receipts/"
    body = {"lines": [{"name": "Call service.", "unit_price": "a lot", "vat": "20"}]}
    english, polish = (api.post(route, body, headers={"Idempotency-Key": "a"} | h) for h in ({}, POLISH))
    assert (polish.status_code, polish.json()["code"]) == (english.status_code, english.json()["code"])
    assert polish.json()["fields"].keys() == english.json()["fields"].keys()
    assert polish.json()["message"] != english.json()["message"]
    assert polish.json()["message"].startswith("lines.0.unit_price: ")
    assert "Accept-Language" in polish["Vary"]

    job = till.submit("receipt", till.sale("1.50"))
    api.post(f"jobs/{job.pk}/cancel/", headers=POLISH)
    english, polish = (api.get(f"jobs/{job.pk}/", headers=h).json() for h in ({}, POLISH))
    assert polish["error"].pop("message").startswith("«The job was cancelled")
    assert english["error"].pop("message") == Job.objects.get(pk=job.pk).error_message
    assert polish == english


def test_a_stored_error_is_shown_in_the_readers_language(marked, pole, api, counter):
    till = counter("eltrade")
    job = till.submit("receipt", till.sale("1.50"))
    api.post(f"jobs/{job.pk}/cancel/")
    shown = words(pole.get(f"/admin/fiscal/job/{job.pk}/change/", follow=True))
    assert shown.count("«The job was cancelled") == shown.count("The job was cancelled") == 2


@pytest.mark.parametrize(
    "rows",
    [
        "nr;name;price;vat\n1;Sok;1,234;5",
        "nr;name;price;vat\n1;Sok;1,234;5\n2;Ser;2,50;5",
        "nr;name;price;vat\n1;Sok;1,234;5\n2;Ser;2,50;5\n3;Mak;2.50;5",
        "nr;name;price;vat\n1;Sok;1,2345;5",
        "nr;name;price;vat\n1;Sok;1;5\n1;Ser;1;5",
        "nr;name;price;vat;barcode\n1;Sok;1;5;96385074",
        "nr;name;price;vat;other_barcodes\n1;Sok;1;5;96385074",
        "nr;name;price\n1;Sok;1",
    ],
)
def test_no_english_word_is_left_in_the_cause_of_a_refused_row(db, rows):
    Plu.objects.create(country="PL", number=9, name="Мак", price=1, vat="5", barcode="96385074")
    cause = next(planned(rows).problems()).cause
    with translation.override("bg"):
        assert set(re.findall("[A-Za-z]+", translated(cause))) <= {"PLU", "number", "vat"}


def test_a_form_shows_and_takes_the_decimal_comma(pole):
    plu = Plu.objects.create(country="PL", number=1, name="Chleb", price=Decimal("4.50"), vat="5")
    page = pole.get(f"/admin/fiscal/plu/{plu.pk}/change/")
    assert form_on(page)[1]["price"] == "4,50"
    assert 'type="text"' in re.search(r'<input[^>]*name="price"[^>]*>', page.text)[0]
    for typed, price in (("5,25", "5.25"), ("6.75", "6.75")):
        submit(pole, pole.get(page.request["PATH_INFO"]), {"price": typed})
        assert Plu.objects.get().price == Decimal(price)


def test_an_export_is_the_same_in_every_language(marked, pole, counter):
    till = counter("eltrade")
    till.sell()
    english = logged_in(person("accountant", all_stores=True))
    for form in ("csv", "excel"):
        query = {"report": "vat", "first": "2000-01-01", "last": "2000-01-02", "download": form}
        files = [
            b"".join(each.get(reverse("admin:reports"), query).streaming_content) for each in (pole, english)
        ]
        assert files[0] == files[1]


def test_an_e_mail_follows_its_recipient(db):
    someone = person("manager", language="ro")
    someone.email = "Ana@shop.example"
    someone.save()
    assert language_of(Recipient(email="ana@shop.example", language="bg")) == "bg"
    assert language_of(Recipient(email="ana@shop.example")) == "ro"
    assert language_of(Recipient(email="hq@shop.example")) == "en-gb"


def test_templates_come_from_the_syntax_tree():
    source = """
log.warning("for the log alone")
raise Rejected("no_rate", f"No rate of {line.rate:.2f}% is in {', '.join(rates)}.", "lines.0.vat")
"""
    assert list(messages(ast.parse(source))) == [Text("No rate of %(rate)s%% is in %(rates)s.")]


def test_the_check_finds_what_is_missing_stale_or_wrong(marked):
    assert list(catalogues.faults("pl")) == []
    path = catalogues.po_path("pl")
    spoilt = (
        path.read_text("utf-8")
        .replace('"«Call service»."', '""')
        .replace("«Valid until %(day)s", "«%(dzien)s")
    )
    path.write_text(spoilt + 'msgid "Gone"\nmsgstr "Nie ma"\n', "utf-8")
    assert sorted(fault.split(": ")[1] for fault in catalogues.faults("pl")) == [
        "django.mo is not compiled from django.po",
        "no longer in the source",
        "not translated",
        "placeholders differ from %(day)s",
    ]
