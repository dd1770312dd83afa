from uuid import uuid4

from rest_framework.test import APIClient

from backoffice.access.tokens import create_token


class Api(APIClient):
    """Takes paths below /api/v1/, and sends JSON."""

    default_format = "json"

    def generic(self, method, path, *args, **kwargs):
        return super().generic(
            method, path if path.startswith(("/", "http")) else f"/api/v1/{path}", *args, **kwargs
        )

    def submit(self, counter, route, body=None, key=None):
        return self.post(
            f"printers/{counter.code}/{route}/", body or {}, headers={"Idempotency-Key": key or uuid4().hex}
        )

    def finish(self, counter, route, body=None, key=None):
        """Submits a job, lets the engine run, and returns the job's JSON."""
        response = self.submit(counter, route, body, key)
        assert response.status_code in (200, 202), response.json()
        counter.work()
        return self.get(f"jobs/{response.json()['id']}/").json()


def client_for(role, stores=(), service=False):
    client = Api()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {create_token(role, role, stores, service=service)}")
    return client
