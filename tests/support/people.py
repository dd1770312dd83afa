import re
from base64 import b32decode

from django.test import Client
from django_otp.oath import totp

from backoffice.models import Access, Person

PASSWORD = "correct-horse-battery"


def person(role, stores=(), name=None, **grant):
    made = Person.objects.create_user(name or role or "roleless", password=PASSWORD)
    if role:
        Access.objects.create(user=made, role=role, **grant).stores.set(stores)
    return made


def logged_in(user, **options):
    client = Client(**options)
    client.force_login(user)
    return client


def log_in(client, username, password=PASSWORD, **request):
    form = {"username": username, "password": password}
    return client.post("/admin/login/?next=/admin/", form, follow=True, **request)


def shown_key(response):
    """The key on the page that sets an authenticator app up."""
    return b32decode(re.search(r'id="totp-key"[^>]*>([^<]+)', response.text)[1].replace(" ", ""))


def code(key):
    return f"{totp(key):06}"
