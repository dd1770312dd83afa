import pytest

from fiscal.models import Webhook
from tests.support.api import client_for


def test_a_schedule_is_made_edited_and_tells_its_next_closure(shop, api):
    till = shop()
    made = api.post(
        "schedules/", {"store": till.store.code, "closes_at": "22:00", "weekdays": [6, 2, 2]}
    ).json()
    assert (made["weekdays"], made["next_closure"]) == ([2, 6], "2026-03-03T20:00:00Z")
    edited = api.patch(f"schedules/{made['id']}/", {"weekdays": [1], "closes_at": "01:00"}).json()
    assert edited["next_closure"] == "2026-03-02T23:00:00Z"
    own = api.post("schedules/", {"store": till.store.code, "printer": till.code, "closes_at": "20:00"})
    assert (own.status_code, own.json()["weekdays"]) == (201, [1, 2, 3, 4, 5, 6, 7])


def test_a_bad_schedule_is_refused_with_its_cause(shop, api):
    till, other = shop(), shop()
    till.schedule()
    till.schedule(printer=till.printer)
    for more, cause in [
        ({}, "The store has a schedule already"),
        ({"printer": till.code}, "The printer has a schedule already"),
        ({"printer": other.code}, "another store"),
        ({"weekdays": []}, "weekdays"),
        ({"weekdays": [8]}, "weekdays"),
        ({"closes_at": "25:00"}, "closes_at"),
    ]:
        response = api.post("schedules/", {"store": till.store.code, "closes_at": "21:00"} | more)
        assert (response.status_code, cause in response.json()["message"]) == (400, True), more


def test_a_mismatch_is_listed_by_group_and_explained_once(shop, api):
    till = shop()
    till.sell()
    till.inject("keypad_sale")
    till.close()
    [closure] = api.get("closures/?result=mismatched&from=2026-03-02&to=2026-03-02").json()["results"]
    figures = {"printer": "11.99", "journal": "10.00", "difference": "1.99"}
    assert closure["groups"] == [figures | {"group": "B", "rate": "20", "taken_over": "0.00"}]
    assert closure["payments"] == [figures | {"slot": "0", "method": "cash"}]
    till.alerts()
    [alert] = api.get("alerts/?open=true").json()["results"]
    assert (alert["closure"], "1.99 EUR more" in alert["message"]) == (closure["id"], True)
    route, body = f"closures/{closure['id']}/explain/", {"explanation": "A test by service"}
    assert client_for("accountant", [till.store]).post(route, body).status_code == 403
    assert api.post(route, body).json()["explained_by"] == "admin"
    assert api.post(route, body).status_code == 409


def test_a_gap_filled_with_other_figures_than_the_journals_is_a_mismatch(shop, api):
    till = shop("eltrade")
    till.sell()
    till.inject("keypad_z")
    till.poll()
    filled = api.post(
        f"closures/{till.closures[0].pk}/from-paper/", {"gross": {"B": "12.00"}, "reason": "Paper"}
    )
    assert (filled.json()["result"], filled.json()["difference"]) == ("mismatched", "2.00")


def test_the_days_are_those_of_the_callers_stores(shop):
    own, other = shop(), shop()
    own.sell()
    other.sell()
    manager = client_for("manager", [own.store])
    assert manager.get("closing-days/?from=2026-03-01&to=2026-03-31").json() == {
        "results": [{"day": "2026-03-02", "printer": own.code, "status": "open"}]
    }
    assert manager.get("closing-days/?from=2025-03-01&to=2026-03-31").status_code == 400


def test_a_webhooks_secret_is_stored_encrypted_and_shown_once(api):
    made = api.post("webhooks/", {"name": "ERP", "url": "https://erp.example/in"}).json()
    assert made["secret"] not in str(Webhook.objects.values().get())
    route = f"webhooks/{made['id']}/"
    assert "secret" not in api.get(route).json() | api.patch(route, {"jobs": True}).json()
    assert Webhook.objects.get().secret == made["secret"]
    assert (
        made["secret"] != api.post(f"{route}renew-secret/").json()["secret"] == Webhook.objects.get().secret
    )
    assert api.patch(route, {"url": "ftp://erp.example/"}).status_code == 400


@pytest.mark.parametrize("route", ["webhooks/", "alert-recipients/", "deliveries/"])
def test_only_an_admin_sees_or_sets_destinations(shop, route):
    manager = client_for("manager", [shop().store])
    changing = f"{route}1/send-again/" if route == "deliveries/" else route
    assert (manager.get(route).status_code, manager.post(changing, {}).status_code) == (403, 403)
