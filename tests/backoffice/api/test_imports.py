import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from backoffice.importing.reading.cells import MOST_ROWS
from backoffice.models import Change
from fiscal.models import Operator, Printer, Store
from tests.support.api import client_for
from tests.support.spreadsheets import catalogue

GOODS = "Nr;Nazwa;Cena;VAT;Uwagi\n1;Chleb;6,49;5;\n2;Kawa;25,45 zł;23%;\n"
COUNTS = ("applied", "added", "changed", "unchanged", "refused")


def send(client, data, kind="plus", query="", **fields):
    file = SimpleUploadedFile("goods.csv", data.encode() if isinstance(data, str) else data)
    return client.post(f"{kind}/import/{query}", {"file": file, "country": "PL"} | fields, format="multipart")


def test_an_import_applies_and_answers_with_counts_and_rows(api):
    send(api, GOODS)
    answer = send(api, GOODS.replace("25,45", "26") + "3;Ser;9;5;", limit=2).json()
    assert [answer[name] for name in COUNTS] == [True, 1, 1, 1, 0]
    assert answer["ignored_columns"] == ["Uwagi"] and answer["columns"]["price"] == "Cena"
    assert [(row["row"], row["action"], row["key"]) for row in answer["rows"]] == [
        (3, "changed", "2"),
        (4, "added", "3"),
    ]
    assert answer["rows"][0]["changes"] == [{"field": "price", "before": "25.45", "after": "26.00"}]
    assert catalogue("price") == [("6.49",), ("26.00",), ("9.00",)]
    assert {each.actor[:6] for each in Change.objects.filter(kind="fiscal.plu")} == {"token:"}


@pytest.mark.parametrize("how", [{"dry_run": "true"}, {"dry_run": "1"}, {"query": "?dry_run=true"}])
def test_a_dry_run_writes_nothing(api, how):
    answer = send(api, GOODS, **how).json()
    assert ([answer[name] for name in COUNTS], catalogue()) == ([False, 2, 0, 0, 0], [])


@pytest.mark.parametrize(
    "how",
    [{"dryrun": "1"}, {"dry_run": ""}, {"dry_run": "perhaps"}, {"dry_run": "0", "query": "?dry_run=1"}],
)
def test_an_unclear_dry_run_is_not_taken_for_a_real_one(api, how):
    assert (send(api, GOODS, **how).status_code, catalogue()) == (400, [])


def test_refused_rows_are_a_preview_in_a_dry_run_and_an_error_otherwise(api):
    text = GOODS + "3;Ser;x;5;\n"
    message = 'Row 4, column C (Cena), "x": This is not a price. Write it as 12,50 or 12.50.'
    preview, refusal = send(api, text, dry_run="true"), send(api, text)
    assert (preview.status_code, refusal.status_code, catalogue()) == (200, 422, [])
    assert preview.json()["rows"][0]["problems"] == [{"field": "price", "column": "C", "message": message}]
    assert refusal.json() == {
        "code": "refused_rows",
        "message": f"Nothing was imported: 1 row is refused. {message}",
        "fields": {"rows.4.price": [message]},
    }


@pytest.mark.parametrize(
    ("data", "fields", "status", "field"),
    [
        (b"", {}, 422, "file"),
        (b"PK\x03\x04 and no more", {}, 422, "file"),
        (GOODS, {"country": ""}, 400, "country"),
        (GOODS, {"country": "Atlantis"}, 422, "country"),
        (GOODS, {"file": "not a file"}, 400, "file"),
        pytest.param(b"nr;name\n" + b"1;a\n" * 6 * MOST_ROWS, {}, 413, "file", id="too-many-rows"),
    ],
)
def test_a_bad_request_names_its_field(api, data, fields, status, field):
    answer = send(api, data, **fields)
    assert (answer.status_code, list(answer.json()["fields"])) == (status, [field])


def test_a_chain_is_set_up_from_three_files_by_those_who_may(api):
    send(api, "code;name\nwaw;Mokotów", "stores")
    manager = client_for("manager", Store.objects.all())
    assert send(manager, "code;store;driver;url\nwaw-1;waw;posnet;/dev/ttyS99", "printers").status_code == 200
    answer = send(manager, "store;number;name;password\nwaw;2;Kasa;73914628", "operators")
    assert {"field": "password", "before": None, "after": None} in answer.json()["rows"][0]["changes"]
    assert (Printer.objects.get().store.code, Operator.objects.get().password) == ("waw", "73914628")
    assert [send(manager, GOODS, kind).status_code for kind in ("plus", "stores")] == [403, 403]
    assert send(client_for("accountant"), GOODS, "operators").status_code == 403


@pytest.mark.parametrize("address", ["csv?country=PL", "csv?country=PL&dialect=excel", "xlsx?country=PL"])
def test_the_export_is_a_download_that_imports_back(api, address):
    send(api, GOODS)
    send(api, "nr;name;price;vat\n9;Хляб;1;20", country="BG")
    download = api.get(f"plus/export.{address}", headers={"Accept": "text/csv"})
    assert download["Content-Disposition"].startswith('attachment; filename="plus-PL.')
    answer = send(api, download.getvalue()).json()
    assert [answer[name] for name in COUNTS] == [True, 0, 0, 2, 0]
