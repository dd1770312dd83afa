import pytest

from fiscal.models import Printer
from tests.support.families import FAMILIES

STORE = {"code": "waw", "name": "Warszawa", "country": "PL", "time_zone": "Europe/Warsaw", "currency": "PLN"}
PRINTER = {"code": "waw-1", "store": "waw", "driver": "tremol", "url": "/dev/ttyUSB0"}


@pytest.fixture
def store(api):
    assert api.post("stores/", STORE).status_code == 201


@pytest.mark.parametrize(
    "change",
    [
        {"code": "waw"},
        {"code": "a/b"},
        {"country": "pl"},
        {"time_zone": "../etc"},
        {"currency": "zł"},
        {"x": 1},
    ],
)
def test_a_bad_store_names_its_field(api, store, change):
    response = api.post("stores/", STORE | {"code": "new"} | change)
    assert (response.status_code, list(response.json()["fields"])) == (400, list(change))


@pytest.mark.parametrize(
    "change",
    [
        {"url": "spy:///dev/ttyS0?file=out.txt"},
        {"url": "loop://"},
        {"url": "socket://printer"},
        {"url": "/dev/../etc/passwd"},
        {"driver": "acme"},
        {"store": "nowhere"},
        {"site": "a b"},
        {"settings": {"baud": 1234}},
        {"settings": {"colour": "red"}},
        {"settings": {"payment_slots": {"card": "99"}}},
    ],
)
def test_a_bad_printer_names_its_field(api, store, change):
    response = api.post("printers/", PRINTER | change)
    assert (response.status_code, list(response.json()["fields"])) == (400, list(change))


def test_a_password_among_the_settings_is_encrypted_never_shown_and_kept(api, store):
    created = api.post("printers/", PRINTER | {"settings": {"network_password": "sesame77"}})
    assert (created.status_code, created.json()["site"], created.json()["settings"]) == (
        201,
        "head-office",
        {},
    )
    assert api.patch("printers/waw-1/", {"settings": {"baud": 9600}}).json()["settings"] == {"baud": 9600}
    assert "sesame77" not in str(list(Printer.objects.values()))
    assert Printer.objects.get().all_settings == {"baud": 9600, "network_password": "sesame77"}


def test_a_printer_with_a_past_keeps_its_family_and_cannot_be_deleted(api, counter):
    till = counter()
    till.sell()
    assert list(api.patch(f"printers/{till.code}/", {"driver": "posnet"}).json()["fields"]) == ["driver"]
    assert api.delete(f"printers/{till.code}/").status_code == 409
    assert api.delete(f"stores/{till.store.code}/").status_code == 409
    assert api.delete(f"printers/{counter().code}/").status_code == 204


def test_capabilities_and_limits_are_shown(api, counter):
    shown = api.get(
        f"printers/{counter(settings={'payment_slots': {'card': '2'}}).code}/capabilities/"
    ).json()
    assert ("invoices" in shown["capabilities"], "logo" in shown["capabilities"]) == (True, False)
    assert (shown["limits"]["operators"], shown["payment_slots"]["card"]) == (30, "2")
    assert tuple(driver["name"] for driver in api.get("drivers/").json()) == FAMILIES


def test_documents_are_paged_newest_first_and_cannot_be_changed(api, counter):
    till = counter()
    documents = [till.sell(price).document for price in ("1.00", "2.00", "3.00")]
    first = api.get("documents/?page_size=2").json()
    second = api.get(first["next"]).json()
    assert [each["total"] for each in first["results"] + second["results"]] == ["3.00", "2.00", "1.00"]
    assert second["next"] is None
    assert api.get("documents/?to=2020-01-01").json()["results"] == []
    assert len(api.get(f"documents/?from={documents[0].business_day}").json()["results"]) == 3
    assert api.get("documents/?kind=nonsense").status_code == 400
    assert api.delete(f"documents/{documents[0].pk}/").status_code == 405
