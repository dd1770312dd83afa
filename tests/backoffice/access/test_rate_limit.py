import pytest
from django.utils import timezone

from backoffice.access import rate_limit
from tests.support.api import client_for


@pytest.fixture(autouse=True)
def _three_a_minute(settings, monkeypatch, time_machine):
    settings.API_REQUESTS_A_MINUTE = 3
    monkeypatch.setattr(rate_limit, "_allowances", {})
    time_machine.move_to(timezone.now(), tick=False)


def statuses(client, count):
    return [client.get("drivers/").status_code for _ in range(count)]


def test_a_token_over_its_limit_is_told_how_long_to_wait(api, time_machine):
    assert statuses(api, 4) == [200, 200, 200, 429]
    response = api.get("drivers/")
    assert (response.json()["code"], response.json()["fields"]) == ("rate_limited", {})
    assert response["Retry-After"] == "20"
    time_machine.shift(20)
    assert statuses(api, 2) == [200, 429]


def test_each_token_has_a_limit_of_its_own(api):
    statuses(api, 4)
    assert statuses(client_for("admin"), 3) == [200] * 3


def test_an_idle_token_saves_up_no_more_than_a_minute(api, time_machine):
    statuses(api, 1)
    time_machine.shift(3600)
    assert statuses(api, 4) == [200, 200, 200, 429]


def test_zero_turns_the_limit_off(api, settings):
    settings.API_REQUESTS_A_MINUTE = 0
    assert statuses(api, 5) == [200] * 5


def test_a_request_with_a_token_costs_one_query_and_no_session(api, django_assert_num_queries):
    with django_assert_num_queries(1):
        response = api.get("drivers/")
    assert not hasattr(response.wsgi_request, "session")
