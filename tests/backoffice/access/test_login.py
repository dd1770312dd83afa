from base64 import b32encode
from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.auth.models import Group, Permission
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from backoffice.models import Authenticator, Change, Person
from tests.support.people import PASSWORD, code, log_in, logged_in, person, shown_key

pytestmark = pytest.mark.django_db
SECOND_STEP, OWN = "/admin/login/code/", "/admin/two-step-login/"


@pytest.fixture
def clock(time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    return time_machine


def is_in(client):
    page, api = client.get("/admin/fiscal/store/"), client.get("/api/v1/stores/")
    assert (page.status_code, api.status_code) in ((200, 200), (302, 401))
    return page.status_code == 200


@pytest.mark.parametrize("role", ["admin", "manager", "accountant"])
def test_a_role_that_reads_logs_in_without_the_staff_flag(client, role):
    assert not person(role).is_staff
    assert log_in(client, role).request["PATH_INFO"] == "/admin/"
    assert is_in(client)


@pytest.mark.parametrize("role", ["till", None])
def test_djangos_flags_and_permissions_let_nobody_in(client, role):
    user = person(role)
    Person.objects.update(is_staff=True, is_superuser=bool(role))
    user.user_permissions.set(Permission.objects.all())
    user.groups.add(Group.objects.create(name="everything"))
    assert "no role in the back office" in log_in(client, user.username).text
    assert not is_in(client)


def test_someone_made_inactive_is_out_at_once():
    client = logged_in(person("manager"))
    assert is_in(client)
    Person.objects.update(is_active=False)
    assert not is_in(client)


@pytest.fixture
def locked(client, clock):
    person("manager")
    assert [log_in(client, "manager", "wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    response = log_in(client, "manager")
    assert response.status_code == 429
    assert "Try again in 15 minutes" in response.text
    assert not is_in(client)
    return client


def test_a_lockout_ends_by_itself_however_often_one_tries(locked, clock):
    clock.shift(timedelta(minutes=14))
    assert log_in(locked, "manager").status_code == 429
    clock.shift(timedelta(minutes=2))
    log_in(locked, "manager")
    assert is_in(locked)


def test_a_lockout_holds_for_one_name_at_one_address(locked):
    person("accountant")
    colleague, elsewhere = Client(), Client(REMOTE_ADDR="192.0.2.7")
    log_in(colleague, "accountant")
    log_in(elsewhere, "manager")
    assert is_in(colleague)
    assert is_in(elsewhere)
    assert log_in(Client(HTTP_USER_AGENT="Another browser"), "manager").status_code == 429


def test_an_admin_sees_a_lockout_and_lifts_it(locked):
    admin, people = logged_in(person("admin")), "/admin/backoffice/person/"
    assert admin.get(people).text.count("Locked out") == 1
    chosen = Person.objects.get(username="manager").pk
    assert (
        "Locked out"
        not in admin.post(people, {"action": "unlock", "_selected_action": chosen}, follow=True).text
    )
    log_in(locked, "manager")
    assert is_in(locked)


def test_the_command_lifts_a_lockout(locked):
    with pytest.raises(CommandError, match="nobody with the username"):
        call_command("unlock", "Manager")
    call_command("unlock", "manager", stdout=StringIO())
    log_in(locked, "manager")
    assert is_in(locked)


@pytest.mark.parametrize("form", [{"username": "a\0"}, {"username": "a" * 999}, {"next": "\0"}, {"\0": "x"}])
def test_odd_input_is_just_a_wrong_login(client, form):
    assert client.post("/admin/login/", {"username": "a", "password": "b"} | form).status_code in (200, 400)


@pytest.fixture
def key(clock):
    """The key of a manager's authenticator app."""
    client = logged_in(person("manager"))
    key = shown_key(client.get(OWN))
    assert "Two-step login is on" in client.post(OWN, {"code": code(key)}, follow=True).text
    assert is_in(client)
    clock.shift(30)
    return key


def test_a_password_alone_gets_nothing_once_an_app_is_set_up(client, key):
    assert log_in(client, "manager").request["PATH_INFO"] == SECOND_STEP
    assert not is_in(client)
    assert "totp-key" not in client.get(OWN, follow=True).text
    before = client.session.session_key
    assert client.post(f"{SECOND_STEP}?next=/admin/fiscal/", {"code": code(key)}).url == "/admin/fiscal/"
    assert is_in(client)
    assert client.session.session_key != before


def test_setting_an_app_up_shuts_out_the_other_sessions():
    user = person("manager")
    other, client = logged_in(user), logged_in(user)
    other_key, key = shown_key(other.get(OWN)), shown_key(client.get(OWN))
    assert key != other_key
    client.post(OWN, {"code": code(key)})
    other.post(SECOND_STEP, {"code": code(other_key)})
    assert not is_in(other)


def test_a_code_works_once(client, key):
    thief = Client()
    for each in (client, thief):
        log_in(each, "manager")
        each.post(SECOND_STEP, {"code": code(key)})
    assert is_in(client)
    assert not is_in(thief)


def test_wrong_codes_pause_even_the_right_one(client, key, clock):
    log_in(client, "manager")
    for _ in range(6):
        clock.shift(20)
        assert "wrong or used" in client.post(SECOND_STEP, {"code": code(b"another key")}).text
    log_in(client, "manager")
    assert "too many wrong codes" in client.post(SECOND_STEP, {"code": code(key)}).text
    clock.shift(33)
    client.post(SECOND_STEP, {"code": code(key)})
    assert is_in(client)


@pytest.mark.parametrize("onward", ["https://example.com/", "//example.com/", "admin:logout", ""])
def test_the_second_step_leads_only_into_this_site(client, key, onward):
    log_in(client, "manager")
    assert client.post(SECOND_STEP, {"code": code(key)}, query_params={"next": onward}).url == "/admin/"


def test_the_key_is_never_shown_again_and_is_not_in_the_database(client, key):
    log_in(client, "manager")
    client.post(SECOND_STEP, {"code": code(key)})
    page = client.get(OWN).text
    assert "Remove the app" in page
    assert "totp-key" not in page
    stored = str([*Authenticator.objects.values(), *Change.objects.values(), dict(client.session)])
    assert key.hex() not in stored
    assert b32encode(key).decode() not in stored


def test_removing_ones_app_takes_a_code(client, key, clock):
    log_in(client, "manager")
    client.post(SECOND_STEP, {"code": code(key)})
    client.post(OWN, {"code": code(b"another key")})
    assert Authenticator.objects.exists()
    clock.shift(30)
    client.post(OWN, {"code": code(key)})
    assert not Authenticator.objects.exists()
    entries = Change.objects.filter(kind="backoffice.authenticator").values_list("action", "actor_name")
    assert list(entries) == [("deleted", "manager"), ("added", "manager")]


@pytest.mark.parametrize("by", ["admin", "command"])
def test_a_lost_phone_can_be_reset(client, key, by):
    if by == "command":
        call_command("unlock", "manager", "--reset-totp", stdout=StringIO())
    else:
        form = {"action": "reset_second_factor", "_selected_action": Person.objects.get().pk}
        logged_in(person("admin")).post("/admin/backoffice/person/", form)
    log_in(client, "manager")
    assert is_in(client)


def test_an_installation_can_require_an_app(client, settings, api):
    settings.REQUIRE_TOTP = True
    person("admin")
    key = shown_key(log_in(client, "admin"))
    client.post(SECOND_STEP, {"code": code(b"another key")})
    assert not is_in(client)
    client.post(SECOND_STEP, {"code": code(key)})
    assert is_in(client)
    assert api.get("stores/").status_code == 200


def test_the_second_step_can_be_left(client, key):
    log_in(client, "manager")
    assert client.post(SECOND_STEP, {"leave": ""}, follow=True).request["PATH_INFO"] == "/admin/login/"


def test_people_change_their_own_password():
    client, new = logged_in(person("accountant")), "another-long-phrase"
    client.post(
        "/admin/password_change/", {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    )
    assert Person.objects.get().check_password(new)
    assert (Change.objects.first().actor_name, Change.objects.first().values) == (
        "accountant",
        [["password"]],
    )
