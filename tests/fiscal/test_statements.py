"""The compiled statements do what the ORM's would."""

from decimal import Decimal

import pytest
from django.db.models import CharField

from fiscal.db import statements
from fiscal.db.statements import Select, Slot
from fiscal.errors import Rejected
from fiscal.jobs.loading import job_with_document, printer_by_code, unfinished_job
from fiscal.jobs.submitting import jobs_with_key
from fiscal.journal.entries import closed_day, covered_by, takings_by_slot
from fiscal.journal.loading import Covered, parts_of
from fiscal.models import Document, Job, Printer, Store
from fiscal.stores.operators import require_operator


def test_a_select_takes_new_values_each_time_and_treats_them_as_text(counter):
    first, second = counter(), counter(settings={"baud": 9600})
    by_code = Select(lambda: Printer.objects.select_related("store").filter(code=Slot("code", CharField)))
    assert [printer.store for printer in by_code(code=first.code)] == [first.store]
    assert [printer.settings for printer in by_code(code=second.code)] == [{"baud": 9600}]
    assert by_code(code="%s' OR '1' = '1") == []
    assert Select(lambda: Store.objects.filter(pk__in=[]))() == []


def test_an_update_changes_only_the_rows_that_meet_every_condition(counter):
    job = counter().submit("x_report")
    values = {"notes": {"a": "ż%s"}, "memory": None, "store": job.store}
    for unmet in ({"state": ("running", "waiting")}, {"state": ()}, {"fence": 1}):
        assert statements.update(Job, {"pk": job.pk, **unmet}, values) == 0
    assert statements.update(Job, {"pk": job.pk, "updated_at": job.updated_at}, values) == 1
    assert Job.objects.get(memory__isnull=True, result__isnull=True).notes == {"a": "ż%s"}


def values(row):
    return {name: (type(value), value) for name, value in vars(row).items() if not name.startswith("_")}


def test_hand_written_selects_load_what_the_orm_loads(counter, django_assert_num_queries):
    till = counter(settings={"baud": 9600})
    sold, job = till.sell(), till.submit("receipt", till.sale(), key="ż%s'")
    with django_assert_num_queries(3):
        printer, loaded = printer_by_code(till.code), unfinished_job(job.pk)
        [keyed] = jobs_with_key(printer, "ż%s'")
        ours = [printer, printer.store, printer.device, printer.lease, loaded, loaded.printer.device]
    assert [values(row) for row in ours] == [values(type(row).objects.get(pk=row.pk)) for row in ours]
    assert values(keyed) == values(Job.objects.brief().get(pk=job.pk))
    assert (printer_by_code("' OR '1' = '1"), unfinished_job(sold.pk)) == (None, None)


def test_a_job_is_shown_with_the_rows_that_the_orm_loads(counter):
    till = counter()
    line = {"name": "Cheese", "quantity": Decimal("0.335"), "unit_price": Decimal("12.3456"), "vat": "20"}
    lines = [line | {"amount": Decimal("4.14")}, line | {"unit_price": Decimal(7), "vat": "9"}]
    sold = till.finish("receipt", {"lines": lines})
    job, stored = job_with_document(sold.pk), Document.objects.get(job=sold)
    assert (values(job.document), job.document.store) == (values(stored), stored.store)
    for rows in (stored.lines, stored.vat, stored.payments):
        ours = parts_of(job.document, rows.model)
        assert [str(values(row)) for row in ours] == [str(values(row)) for row in rows.all()] != []


def test_a_days_figures_are_the_same_from_a_queryset(morning, counter):
    till = counter()
    till.finish("receipt", till.sale(Decimal("7.10")) | {"payments": [{"method": "cash", "amount": 10}]})
    sale = till.finish("receipt", till.sale(Decimal("0.20"))).document
    day = till.printer, sale.run, sale.z_number
    for covered in (Covered.by(*day), covered_by(*day)):
        assert list(takings_by_slot(covered).values()) == [Decimal("7.30")]
        assert closed_day(covered) == sale.business_day
    assert (takings_by_slot(Document.objects.none()), closed_day(Document.objects.none())) == ({}, None)


def test_an_operator_number_that_no_column_holds_is_unknown(counter):
    with pytest.raises(Rejected, match="no active operator"):
        require_operator(counter().printer, 10**30)
