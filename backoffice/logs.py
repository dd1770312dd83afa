import logging

from fiscal.at_work import at_work


class AtWork(logging.Filter):
    """Adds the printer and the job that the thread is working on."""

    def filter(self, record: logging.LogRecord) -> bool:
        printer, job = at_work.get()
        record.work = (f" printer={printer}" if printer else "") + (f" job={job}" if job else "")
        return True
