"""A printer whose clock, and Tillhouse's, the test moves by the store's local time."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.utils import timezone

from devices.registry import get_driver, get_simulator
from devices.simulators.bench import Bench
from fiscal.alerts.watch import update_alerts
from fiscal.closing.days import printer_days
from fiscal.closing.scheduler import close_due_days
from fiscal.models import HEAD_OFFICE, HEALTH_POLL, Alert, Heartbeat, Printer, Schedule
from tests.support.counter import Counter
from tests.support.families import COUNTRIES


class Shop(Counter):
    """It opens on Monday 2 March 2026, unless it is told otherwise."""

    def __init__(self, clock, driver="datecs", start="2026-03-02 08:00", **options):
        self._clock, self._zone = clock, ZoneInfo(COUNTRIES[get_driver(driver).country].zone)
        moment = self.moment(start)
        clock.move_to(moment, tick=False)
        super().__init__(driver, bench=Bench(get_simulator(driver), start=moment.timestamp()), **options)

    def moment(self, local):
        """Such as `2026-03-02 22:00`, or `03-02 22:00` in 2026."""
        shown = datetime.fromisoformat(local if local[4] == "-" else f"2026-{local}")
        return shown.replace(tzinfo=self._zone).astimezone(UTC)

    def at(self, when):
        moment = self.moment(when) if isinstance(when, str) else when
        self._clock.move_to(moment, tick=False)
        self.bench.wait(moment.timestamp() - self.bench.time)
        return self

    def later(self, **span):
        return self.at(timezone.now() + timedelta(**span))

    def schedule(self, closes_at="22:00", **fields):
        fields = {"archive_journal": False} | fields
        return Schedule.objects.create(store=self.store, closes_at=time.fromisoformat(closes_at), **fields)

    def tick(self, tries=30):
        close_due_days()
        self.work(tries)

    def close(self):
        job = self.finish("z_report")
        assert job.state == "succeeded", job.error_message
        return job.document.closure

    def poll(self):
        self.submit(HEALTH_POLL, key="")
        self.work()
        return self.printer.health

    def unplug(self, until):
        self.inject("vanish", seconds=self.moment(until).timestamp() - self.bench.time)

    @property
    def closures(self):
        return list(self.printer.closures.order_by("run", "number", "id"))

    @property
    def days(self):
        found = printer_days(Printer.objects.filter(pk=self.id), date(2020, 1, 1), None)
        return {f"{each.day:%m-%d}": each.status.value for each in found}

    def alerts(self):
        """The kinds that are open once they are brought up to date, with a live worker."""
        Heartbeat(name="test", site=HEAD_OFFICE, last_seen=timezone.now()).save()
        update_alerts()
        return sorted(Alert.objects.open().filter(printer_id=self.id).values_list("kind", flat=True))
