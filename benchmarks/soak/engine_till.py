"""Jobs through the whole engine, with its database and its journal. Import it once Django is set up."""

from benchmarks.soak.bench_till import BenchTill
from fiscal.errors import Conflict
from fiscal.jobs.review import Finding, resolve
from fiscal.jobs.submitting import TILLHOUSE
from fiscal.journal.chain import first_break
from fiscal.models import Job
from tests.support.counter import Counter

_KINDS = {"receipts": "receipt", "invoices": "invoice", "refunds": "refund", "z-reports": "z_report"}


class EngineTill(BenchTill):
    def __init__(self, number, seed):
        super().__init__(number, seed)
        self._counter = Counter(self.driver, code=self.printer.code, bench=self.bench)

    def journal(self):
        return self._counter.printer.documents.values("job", "kind", "number", "total", "z_number")

    def _restart(self):
        self._counter.restart()

    def _submit(self, work):
        kind = _KINDS.get(work.route, work.route)
        work.job = {"id": self._counter.submit(kind, work.body).pk, "state": "queued"}

    def _try(self, work):
        self._counter.step()
        self._read(work)

    def _read(self, work):
        row = Job.objects.filter(pk=work.job["id"])
        state, document, code, message = row.values_list(
            "state", "document", "error_code", "error_message"
        ).get()
        work.job |= {
            "state": state,
            "document": {"id": document},
            "error": {"code": code, "message": message},
        }

    def _cancel_document(self):
        self._counter.finish("cancel_document")

    def _resolve(self, work, printed, number):
        """A refusal sends a worker to look at the printer. The job is left in review, and answered again."""
        job, finding = Job.objects.get(pk=work.job["id"]), Finding.PRINTED if printed else Finding.NOT_PRINTED
        try:
            resolve(job, finding, "Read from the tape.", TILLHOUSE, number)
        except Conflict:
            self.bench.wait(1)
        self._read(work)

    def _save_printer(self):
        self._counter.printer.save()

    def add_to(self, tally):
        super().add_to(tally)
        if broken := first_break(self._counter.printer):
            tally.breach("chains", self.driver, broken)
