"""A till that talks to real processes over HTTP. One job in five meets faults."""

import time
from collections import Counter
from contextlib import suppress
from http.client import HTTPException

from benchmarks.soak.faults import COMMON, RARE
from benchmarks.soak.till import Till

_AT_A_FRAME = (*COMMON * 2, *RARE)
_FAULTY_JOBS, _RELAYED_JOBS = 0.2, 0.25
_WAIT, _PATIENCE, _PAUSE = 15, 600, 0.5


class ApiTill(Till):
    """Of a store that head office runs."""

    def __init__(self, office, printer, driver, seed):
        super().__init__(printer, printer.port.wire, driver, seed)
        self.office = office

    def journal(self):
        """Head office's."""
        documents, path = [], f"documents/?printer={self.printer.code}&page_size=1000"
        while path:
            page = self.office.get(path)
            documents += page["results"]
            path = page["next"] and page["next"].partition("/api/v1/")[2]
        return documents

    def _arm(self, work):
        if self._random.random() < _FAULTY_JOBS:
            first = self._random.randint(1, 10)
            for _ in range(self._random.choice((1, 1, 2, 3))):
                self._deal(self._random.choice(_AT_A_FRAME), first + self._random.randrange(4))

    def _see_through(self, work):
        path, end = f"printers/{self.printer.code}/{work.route}/?wait={_WAIT}", time.monotonic() + _PATIENCE
        while time.monotonic() < end:
            # As a POS would: the same request with the same key, until the answer is final.
            status, answer = self._send(path, work.body, f"{self.printer.code}-{len(self.done)}")
            assert status in (200, 202, 503), (self.printer.code, work, answer)
            if status == 503:
                time.sleep(_PAUSE)
                continue
            work.job = answer
            if status == 200:
                return True
            if answer["state"] == "needs_review":
                self._review(work)
        return False

    def _send(self, path, body, key=None):
        return self.office.request("POST", path, body, key)

    def _cancel_document(self):
        self._send(f"printers/{self.printer.code}/cancel-document/?wait={_WAIT}", {})

    def _resolve(self, work, printed, number):
        """If this is refused or lost, the job is still in review, and is answered again."""
        finding = {"finding": "printed" if printed else "not_printed", "reason": "Read from the tape."}
        status, answer = self._send(
            f"jobs/{work.job['id']}/resolve/", finding | ({"number": number} if number else {})
        )
        assert status in (200, 409, 503), (self.printer.code, work, answer)
        time.sleep(_PAUSE)

    def _save_printer(self):
        status, answer = self.office.request("PATCH", f"printers/{self.printer.code}/", {})
        assert status == 200, answer


class NodeTill(ApiTill):
    """Of a store that a node runs. It sends some jobs through head office, until that gives no answer."""

    def __init__(self, node, printer, driver, seed):
        super().__init__(node.office, printer, driver, seed)
        self.node, self.relayed, self._relaying = node, Counter(), False

    def _see_through(self, work):
        self._relaying = meant = self._random.random() < _RELAYED_JOBS
        ended = super()._see_through(work)
        if meant:
            self.relayed["to their end" if self._relaying else "sent again to the node"] += 1
        return ended

    def _send(self, path, body, key=None):
        if self._relaying:
            status, answer = super()._send(path, body, key)
            self._relaying = status != 503
            return status, answer
        self.node.running.wait(_PATIENCE)
        with suppress(OSError, HTTPException):
            return self.node.installation.request("POST", path, body, key)
        return 503, None

    def _save_printer(self):
        """A save reaches the node only while its line is up, so the person saves until it has."""
        refusal = (
            "SELECT 1 FROM fiscal_device JOIN fiscal_printer ON printer_id = id "
            f"WHERE code = '{self.printer.code}' AND refused_passwords <> '[]'"
        )
        end = time.monotonic() + _PATIENCE
        while self.node.installation.query(refusal) and time.monotonic() < end:
            super()._save_printer()
            time.sleep(2 * _PAUSE)
