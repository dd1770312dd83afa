"""What head office shows of the stores' own computers, and what such a computer shows of itself."""

import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from backoffice.admin import browsing
from backoffice.doctor import examine
from backoffice.models import Change
from backoffice.running import installation
from fiscal.alerts.watch import update_alerts
from fiscal.db import ids
from fiscal.health import heartbeat
from fiscal.models import (
    HEAD_OFFICE,
    Alert,
    Device,
    Document,
    Job,
    Membership,
    Node,
    NodeTrouble,
    Printer,
    Runner,
    SetAside,
    Standing,
    Store,
)
from fiscal.node import enrolment, troubles
from tests.support.api import client_for
from tests.support.node_rows import hand_over
from tests.support.people import logged_in, person

pytestmark = pytest.mark.usefixtures("morning")


@pytest.fixture
def admin(db):
    return logged_in(person("admin"))


def page_of(store, more="change"):
    return f"/admin/fiscal/store/{store.pk}/{more}/"


def press(client, store, deed):
    return client.post(page_of(store, f"computer/{deed}"), follow=True).text


def offered(client, store):
    return set(re.findall(r"/computer/([a-z-]+)/", client.get(page_of(store)).text))


def alerts():
    heartbeat.beat(HEAD_OFFICE, "test")
    update_alerts()
    return sorted(set(Alert.objects.open().values_list("kind", flat=True)) - {"silent_worker"})


def findings(*checks):
    return [(str(each.grade), each.text) for _, each in examine(checks)]


def test_the_line_on_the_page_enrols_a_computer_and_a_second_press_replaces_it(admin, counter):
    store = counter().store
    assert offered(admin, store) == {"set-up"}
    first, second = (
        re.search(r"tillhouse node join http://testserver (\w+)<", press(admin, store, "set-up"))[1]
        for _ in range(2)
    )
    assert first != second
    logged = Change.objects.filter(kind="fiscal.node").order_by("pk")
    assert [change.action for change in logged] == ["added", "deleted", "added"]
    assert enrolment.hash_of(second) not in str(list(logged.values()))
    assert enrolment.enrol(second, "a" * 64) == Node.objects.get()
    assert offered(admin, store) == {"revoke"}
    assert "The store has a computer" in press(admin, store, "set-up")


def test_a_lost_computer_is_revoked_and_its_store_comes_back_held(admin, counter):
    store = counter().store
    hand_over(store, backlog=17, release="9.8.7")
    assert offered(admin, store) == {"roll", "take-back", "revoke"}
    for url in (page_of(store), "/admin/fiscal/store/computers/"):
        assert re.search(r"Out of touch.*>17<.*9\.8\.7", admin.get(url).text, re.S)
    press(admin, store, "roll")
    assert Node.objects.get().roll_wanted
    assert "cannot be reached" in press(admin, store, "take-back")
    assert "has been revoked" in press(admin, store, "take-lost")
    assert "cannot be undone" in admin.get(page_of(store, "computer/revoke")).text
    assert Node.objects.get().state == "active"
    press(admin, store, "revoke")
    assert (offered(admin, store), alerts()) == ({"set-up", "take-lost"}, ["node_silent"])
    press(admin, store, "take-lost")
    assert Store.objects.get().runner == Runner.HERE
    assert "was lost" in Device.objects.get().hold
    assert "node_silent" not in alerts()
    decisions = Change.objects.filter(kind="fiscal.node", store=store, actor__startswith="user:")
    assert [change.values for change in decisions.order_by("pk")] == [
        [["roll_wanted", False, True]],
        [["return_wanted", False, True]],
        [["state", "active", "revoked"], ["return_wanted", True, False]],
        [["return_wanted", False, True]],
    ]
    assert "Roll its credential" in admin.get("/admin/backoffice/change/?kind=fiscal.node").text


def test_a_manager_sees_the_computer_and_has_no_button(counter):
    store = counter().store
    hand_over(store)
    manager = logged_in(person("manager", [store]))
    assert "Last contact" in manager.get(page_of(store)).text
    assert offered(manager, store) == set()


def test_the_api_does_the_same(api, counter):
    store = counter().store
    base = f"stores/{store.code}/node"
    invited = api.post(f"{base}/invite/", {})
    assert invited.json()["command"].endswith(f" {invited.json()['code']}")
    assert api.post(f"{base}/roll/", {}).json()["code"] == "no_node"
    assert api.post(f"{base}/revoke/", {}).status_code == 204
    hand_over(store, backlog=3)
    [node] = api.get(f"nodes/?store={store.code}&state=active").json()["results"]
    assert (node["backlog"], node["reachable"]) == (3, False)
    assert api.post(f"{base}/take-back/", {}).status_code == 503
    assert api.post(f"{base}/revoke/", {}).status_code == 204
    assert api.post(f"{base}/take-back/", {"lost": True}).status_code == 204
    assert Store.objects.get().runner == Runner.HERE


def test_a_button_says_that_the_store_is_away_and_makes_no_job(admin, counter):
    till = counter(site="far")
    queued = till.submit("receipt", till.sale())
    hand_over(till.store)
    printer = f"/admin/fiscal/printer/{till.id}"
    shown = admin.get(f"{printer}/change/").text
    assert "no button here reaches it" in shown
    assert "No worker of site" not in shown
    x_report = re.search(r'id="do-x_report" method="post" action="([^"]+)"', shown)[1]
    for url in (f"{printer}/check/", x_report, f"/admin/fiscal/job/{queued.pk}/cancel/"):
        answer = admin.post(url, {"key": "page-" + "a" * 32}, follow=True)
        assert f"The computer of store {till.store.code} cannot be reached" in answer.text, url
    assert list(Job.objects.values_list("state", flat=True)) == ["queued"]
    assert client_for("admin").get(f"jobs/{queued.pk}/").json()["error"]["code"] == "store_unreachable"


def test_a_silent_store_is_one_alert_and_its_day_is_judged_once_it_has_caught_up(counter, time_machine):
    till = counter()
    till.sell()
    assert alerts() == []
    Printer.objects.update(site="far")
    hand_over(till.store)
    time_machine.shift(timedelta(days=3))
    assert alerts() == ["node_silent"]
    assert not Alert.objects.filter(site="far")
    assert findings("nodes")[0][0] == "warning"
    assert not any("far" in text for _, text in findings("workers", "ports"))
    Node.objects.update(last_contact=timezone.now(), backlog=5000)
    assert alerts() == []
    Node.objects.update(caught_up_at=timezone.now(), backlog=0)
    assert alerts() == ["day_too_long", "missed_z"]


def test_a_wrong_release_is_one_alert_and_a_fork_stays_until_it_is_dismissed(admin, counter, time_machine):
    store = counter().store
    node = hand_over(store)
    time_machine.shift(timedelta(hours=1))
    troubles.note(node, NodeTrouble.TOO_OLD)
    assert alerts() == ["node_version"]
    assert findings("nodes")[1][0] == "FAILED"
    Node.objects.update(last_contact=timezone.now())
    troubles.note(node, NodeTrouble.FORK, "Entry 7 has another hash.")
    SetAside.objects.create(node=node, store=store, hash="a", cause="<b>", entry={"total": "12.34"})
    assert alerts() == ["node_fork"]
    assert f'href="{page_of(store)}"' in admin.get("/admin/").text
    assert "Entry 7 has another hash." in admin.get(page_of(store)).text
    assert re.search("&lt;b&gt;.*12.34", admin.get(page_of(store, "set-aside")).text, re.S)
    press(admin, store, "dismiss")
    assert alerts() == []


def test_a_report_says_when_a_store_was_last_heard_from(admin, api, counter, time_machine):
    till = counter()
    hand_over(till.store)

    def warnings(last):
        return api.get(f"exports/vat.json?from=2026-03-01&to={last}")

    assert "Tillhouse-Warnings" not in warnings("2026-03-31")
    time_machine.shift(timedelta(days=2))
    assert warnings("2026-03-31")["Tillhouse-Warnings"] == "not_heard=1"
    assert b"last heard from in full at 2026-03-04 11:00" in b"".join(
        warnings("2026-03-04").streaming_content
    )
    assert "Tillhouse-Warnings" not in warnings("2026-03-03")


def test_lists_go_by_time_where_a_node_has_higher_ids(admin, api, counter, time_machine, monkeypatch):
    away, near = counter(), counter()
    copied = Document.objects.get(pk=away.sell().document_id)
    copied.pk, copied.sequence, copied.job = ids.id_range(1).start, 2, None
    copied.issued_at -= timedelta(days=1)
    copied.save(force_insert=True)
    if ids.connection.vendor == "sqlite":
        ids.set_last_id(Document, 100)
    hand_over(away.store)
    time_machine.shift(timedelta(hours=1))
    newest = near.sell().document
    listed = [each["id"] for each in api.get("documents/").json()["results"]]
    assert (len(listed), listed[-1]) == (3, copied.pk)
    assert [each.pk for each in admin.get("/admin/fiscal/document/").context["page"].rows] == listed
    monkeypatch.setattr(browsing, "UNFILTERED_REACH", 1)
    found = admin.get("/admin/fiscal/document/", {"q": "Bread"}).context["page"].rows
    assert newest in found
    assert copied not in found


@pytest.fixture
def own(counter):
    """This installation as a store's computer."""
    till = counter()
    Membership.objects.create(
        url="https://office.example", standing=Standing.ACTIVE, last_contact=timezone.now()
    )
    return till


def test_a_stores_computer_has_a_manager_who_sees_its_line(own):
    password = installation.first_admin()
    user = User.objects.get()
    assert (user.username, user.is_superuser, user.check_password(password)) == ("manager", False, True)
    manager = logged_in(user)
    assert re.search(r"Line to head office.*>Up<", manager.get("/admin/").text)
    assert {grade for grade, _ in findings("nodes")} == {"ok"}
    Membership.objects.update(error_code="line_down", error_message="The certificate is not trusted.")
    assert re.search(
        r">Down<.*goes on selling.*certificate is not trusted", manager.get("/admin/").text, re.S
    )
    assert findings("nodes")[1][0] == "warning"
    Membership.objects.update(standing=Standing.REVOKED)
    assert "It takes no jobs." in manager.get("/admin/").text
    assert findings("nodes")[0][0] == "FAILED"


def test_a_stores_computer_sets_a_clock_but_edits_nothing(own):
    api = client_for("admin")
    assert api.post(f"printers/{own.code}/programming/clock/", {}).status_code == 202
    refused = api.patch(f"printers/{own.code}/", {"name": "Mine"})
    assert (refused.status_code, "head office" in refused.json()["message"]) == (403, True)
    assert Printer.objects.get().name != "Mine"
