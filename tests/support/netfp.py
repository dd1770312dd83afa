"""A client of ErpNet.FP's API. The job engine runs while its request waits, on the simulator's clock."""

import json
from decimal import Decimal
from itertools import count
from types import SimpleNamespace

from django.test import Client

from backoffice.access.tokens import create_token
from backoffice.api import answers
from backoffice.netfp import routes, waiting
from devices.conformance.runner import Crash
from fiscal.models import Job


def item(text="Bread", price=10, group=2, **more):
    return {"text": text, "unitPrice": price, "taxGroup": group, **more}


class NetFp:
    def __init__(self, counter, monkeypatch, role="manager", **permissions):
        self.counter, self.working, self._sales = counter, True, count(1)
        self.token = create_token(role, role, [counter.store], **permissions)
        self.serial = counter.bench.simulator.serial_number
        # A Serbian printer has no second group, which the tests' items are in.
        self.group = 4 if counter.store.country == "RS" else 2
        clock = SimpleNamespace(monotonic=lambda: counter.bench.time)
        for module in (routes, waiting):
            monkeypatch.setattr(module, "time", clock)
        monkeypatch.setattr(waiting, "wait_until_final", self._wait)
        monkeypatch.setattr(answers, "job_after_waiting", self._job_after_waiting)

    def _job_after_waiting(self, job_id, seconds, gone):
        self._wait(job_id, seconds)
        return Job.objects.get(pk=job_id)

    def _wait(self, job_id, seconds, gone=None):
        if self.working:
            try:
                self.counter.step()
            except Crash:
                self.counter.restart()
        if Job.objects.unfinished().filter(pk=job_id).exists():
            self.counter.bench.wait(seconds)

    def request(self, method, path, body=None, headers=None, **query):
        data = body if isinstance(body, str | bytes) else "" if body is None else json.dumps(body)
        url = f"/netfp/{self.token}/{path}"
        return Client().generic(method, url, data, "application/json", headers=headers, query_params=query)

    def _json(self, response):
        assert response.status_code == 200, response.content
        return json.loads(response.content, parse_float=Decimal)

    def get(self, path, **query):
        return self._json(self.request("GET", path, **query))

    def read(self, route, **query):
        return self.get(f"printers/{self.counter.code}/{route}", **query)

    def post(self, route, body=None, **query):
        return self._json(self.request("POST", f"printers/{self.counter.code}/{route}", body, **query))

    def done(self, route, body=None, **query):
        answer = self.post(route, body, **query)
        assert answer.get("ok") is True, answer
        return answer

    def refused(self, route, body=None, **query):
        """The error's code."""
        answer = self.post(route, body, **query)
        assert answer.get("ok") is False, answer
        return answer["messages"][0]["code"]

    def task(self, task_id):
        return self.get("printers/taskinfo", id=task_id)

    def sale(self, *items, **more):
        number = f"{self.serial}-0001-{next(self._sales):07}"
        own = [
            each | {"taxGroup": self.group} if each.get("taxGroup") == 2 else each
            for each in items or [item()]
        ]
        return {"uniqueSaleNumber": number, "items": own, **more}

    def reversal(self, sale, answer, **more):
        printed = {
            name: answer[name] for name in ("receiptNumber", "receiptDateTime", "fiscalMemorySerialNumber")
        }
        return sale | printed | {"reason": "refund", **more}

    def totals(self, *kinds):
        return [entry["total"] for entry in self.counter.tape(*kinds or ["receipt"])]
