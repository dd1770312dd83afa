import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from backoffice.access.tokens import create_token
from backoffice.models import Access, Change, Person, Token
from tests.support.people import PASSWORD, log_in, logged_in, person

PEOPLE, TOKENS = "/admin/backoffice/person/", "/admin/backoffice/token/"


@pytest.fixture
def admin(db):
    return logged_in(person("admin"))


def errors(response):
    assert response.status_code == 200
    return response.context["adminform"].form.errors.as_text()


def stores_seen(secret):
    response = Client().get("/api/v1/stores/", headers={"Authorization": f"Bearer {secret}"})
    return [each["code"] for each in response.json()["results"]] if response.status_code == 200 else 401


def test_an_admin_adds_a_manager_who_then_sees_their_store(admin, counter, client):
    own, _ = counter().store, counter().store
    form = {"username": "m", "new_password": PASSWORD, "is_active": "on", "role": "manager", "stores": own.pk}
    assert admin.get(f"{PEOPLE}add/").context["adminform"].form["is_active"].value()
    assert admin.post(f"{PEOPLE}add/", form).status_code == 302
    log_in(client, "m")
    assert [each["code"] for each in client.get("/api/v1/stores/").json()["results"]] == [own.code]
    page = admin.get(f"{PEOPLE}{Person.objects.get(username='m').pk}/change/")
    assert page.context["adminform"].form.initial["stores"] == [own]
    assert not re.search("md5|superuser|user_permissions|groups", page.text)


@pytest.mark.parametrize(
    ("given", "error"),
    [
        ({"new_password": "short"}, "too short"),
        ({"new_password": ""}, "required"),
        ({"role": "till"}, "valid choice"),
        ({"all_stores": ""}, "at least one store"),
        ({"role": "accountant", "service": "on"}, "Only an admin or a manager"),
    ],
)
def test_a_person_who_could_not_work_is_refused(admin, given, error):
    form = {"username": "m", "new_password": PASSWORD, "role": "manager", "all_stores": "on"}
    assert error in errors(admin.post(f"{PEOPLE}add/", form | given))


@pytest.mark.parametrize("given", [{"role": "manager", "all_stores": "on"}, {"is_active": ""}])
@pytest.mark.parametrize("superuser", [False, True])
def test_the_last_admin_stays_an_admin(db, given, superuser):
    last = Person.objects.create_superuser("admin") if superuser else person("admin")
    client, page = logged_in(last), f"{PEOPLE}{last.pk}/change/"
    form = {"username": "admin", "is_active": "on", "role": "admin"} | given
    other = person("admin", name="other")
    Person.objects.filter(pk=other.pk).update(is_active=False)
    assert "only active admin" in errors(client.post(page, form))
    assert client.post(f"{PEOPLE}{last.pk}/delete/", {"post": "yes"}).status_code == 403
    Person.objects.update(is_active=True)
    assert client.post(page, form).status_code == 302
    assert client.get(PEOPLE).status_code in (302, 403)


def test_a_new_password_ends_a_persons_sessions_but_an_empty_one_changes_nothing(admin):
    user = person("accountant", all_stores=True)
    theirs, page = logged_in(user), f"{PEOPLE}{user.pk}/change/"
    form = {"username": "accountant", "is_active": "on", "role": "accountant", "all_stores": "on"}
    admin.post(page, form)
    assert theirs.get("/admin/").status_code == 200
    admin.post(page, form | {"new_password": "another-long-phrase"})
    assert theirs.get("/admin/").status_code == 302


def test_a_manager_cannot_raise_their_own_rights(db):
    user = person("manager", all_stores=True, service=True)
    client, form = logged_in(user), {"username": "manager", "name": "x", "is_active": "on", "role": "admin"}
    for page in (f"{PEOPLE}{user.pk}/change/", f"{PEOPLE}add/", f"{TOKENS}add/"):
        assert client.post(page, form).status_code == 403
    assert Access.objects.get().role == "manager"
    assert not Token.objects.exists()


def test_a_token_is_shown_once(admin, counter):
    store = counter().store
    response = admin.post(f"{TOKENS}add/", {"name": "Till 1", "role": "till", "stores": store.pk})
    secret = re.search(r"th_[0-9a-f]{64}", response.text)[0]
    assert "no-store" in response["Cache-Control"]
    assert stores_seen(secret) == [store.code]
    pages = [admin.get(page).text for page in (TOKENS, f"{TOKENS}{Token.objects.get().pk}/change/")]
    kept = [*Token.objects.values(), *Change.objects.values(), dict(admin.session), admin.cookies]
    assert secret not in str([pages, kept])


def test_a_revoked_token_stops_at_once_and_for_good(admin):
    secret = create_token("Books", "accountant")
    token = f"{TOKENS}{Token.objects.get().pk}"
    admin.get(f"{token}/revoke/")
    assert stores_seen(secret) == []
    assert "Revoked" in admin.post(f"{token}/revoke/", follow=True).text
    assert stores_seen(secret) == 401
    assert admin.get(f"{token}/change/").status_code == 200
    assert admin.post(f"{token}/change/", {"name": "Books", "role": "admin"}).status_code == 403


def test_a_token_expires(admin, time_machine):
    secret = create_token("Books", "accountant")
    page, now = f"{TOKENS}{Token.objects.get().pk}/change/", timezone.now()
    form = {"name": "Books", "role": "admin", "expires_at_1": "00:00"}
    assert "in the past" in errors(admin.post(page, form | {"expires_at_0": now.date()}))
    admin.post(page, form | {"expires_at_0": now.date() + timedelta(2)})
    assert stores_seen(secret) == []
    time_machine.move_to(now + timedelta(2))
    assert stores_seen(secret) == 401
    assert "Expired" in admin.get(TOKENS).text


def test_a_list_cannot_be_filtered_by_a_secret(admin):
    assert admin.get(PEOPLE, {"password__startswith": "md5"}).status_code == 400
    assert admin.get(TOKENS, {"hash__gt": "8"}).status_code == 400
