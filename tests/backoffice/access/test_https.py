"""Behind a proxy. The test plays the proxy, on the loopback addresses of a web server that it starts."""

import re
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest

from tests.support.installation import Installation

HOST, PROXY, STRANGER = "tills.example.com", "127.0.0.1", "127.0.0.2"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    options = {"TILLHOUSE_HTTPS": "1", "TILLHOUSE_HOSTS": HOST, "TILLHOUSE_LOGIN_TRIES": "2"}
    with Installation(tmp_path_factory.mktemp("https"), **options) as made:
        started = made.start("web", "--port", 0).expect(r"running at (http://\S+)/\n.*password (\S+)")
        made.address, made.password = started.groups()
        yield made


def ask(site, path, form=None, *, source=PROXY, **headers):
    headers = {"Host": HOST, "X-Forwarded-Proto": "https"} | {
        name.replace("_", "-"): value for name, value in headers.items()
    }
    with closing(
        HTTPConnection(urlsplit(site.address).netloc, timeout=120, source_address=(source, 0))
    ) as link:
        link.request("POST" if form else "GET", path, form and urlencode(form), headers)
        response = link.getresponse()
        response.text = response.read().decode()
    return response


def log_in(site, client, password):
    page = ask(site, "/admin/login/")
    token = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1]
    return ask(
        site,
        "/admin/login/",
        {"username": "admin", "password": password, "csrfmiddlewaretoken": token},
        Cookie=page.headers["Set-Cookie"].partition(";")[0],
        Origin=f"https://{HOST}",
        Content_Type="application/x-www-form-urlencoded",
        X_Forwarded_For=client,
    )


def test_the_deployment_checks_find_nothing(site):
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout


def test_a_misspelt_switch_stops_the_start(site):
    done = site.run("check", check=False, TILLHOUSE_HTTPS="ture")
    assert (done.returncode, done.stderr.strip()) == (1, "tillhouse: TILLHOUSE_HTTPS must be 1 or 0.")


def test_only_the_proxy_can_say_that_a_request_came_by_https(site):
    page = ask(site, "/admin/login/")
    assert page.status == 200
    assert "max-age" in page.headers["Strict-Transport-Security"]
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert ask(site, "/admin/login/", source=STRANGER).headers["Location"] == f"https://{HOST}/admin/login/"


def test_the_health_check_answers_on_plain_http_under_any_name(site):
    assert ask(site, "/healthz", source=STRANGER, Host="web:8000").status == 200
    assert ask(site, "/api/v1/stores/", Host="web:8000", Authorization="Bearer x").status == 400


def test_the_lockout_goes_by_the_address_that_the_proxy_saw(site):
    assert [log_in(site, "192.0.2.1", "wrong").status for _ in range(2)] == [200, 429]
    assert log_in(site, "192.0.2.2, 192.0.2.1", site.password).status == 429
    response = log_in(site, "192.0.2.2", site.password)
    assert response.status == 302
    assert all("Secure" in cookie for cookie in response.headers.get_all("Set-Cookie"))
