from datetime import UTC, date, datetime
from decimal import Decimal
from hashlib import sha256

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from fiscal.journal.chain import digest, first_break
from fiscal.journal.protection import unprotected
from fiscal.models import Document, DocumentLine, DocumentPayment, DocumentVat

TABLES = [model._meta.db_table for model in (Document, DocumentLine, DocumentVat, DocumentPayment)]


@pytest.fixture
def till(counter):
    till = counter(code="till")
    till.documents = [till.sell(price).document for price in ("1.00", "2.00", "3.00")]
    # PostgreSQL alters no table that has constraint checks pending.
    connection.check_constraints()
    return till


def tamper(*statements):
    with unprotected(), connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
        connection.check_constraints()


def test_the_database_itself_refuses_to_change_the_journal(till):
    last = (
        "TRUNCATE {0} CASCADE" if connection.vendor == "postgresql" else "REPLACE INTO {0} SELECT * FROM {0}"
    )
    for table in TABLES:
        for statement in ("UPDATE {0} SET id = id", "DELETE FROM {0}", last):
            with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
                connection.cursor().execute(statement.format(table))


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE fiscal_document SET total = 1.99 WHERE id = {}",
        "UPDATE fiscal_document SET business_day = '2020-01-01' WHERE id = {}",
        "UPDATE fiscal_documentline SET name = 'Cake' WHERE document_id = {}",
        "UPDATE fiscal_documentvat SET rate = '9' WHERE document_id = {}",
        "DELETE FROM fiscal_documentpayment WHERE document_id = {}",
    ],
)
def test_verify_names_the_first_entry_that_was_changed(till, change):
    call_command("journal", "verify")
    tamper(*(change.format(document.pk) for document in till.documents[1:]))
    with pytest.raises(CommandError, match=rf"printer till, entry 2 \(document {till.documents[1].pk}\)"):
        call_command("journal", "verify")


@pytest.mark.parametrize("place", [1, 2, 3])
def test_verify_notices_an_entry_that_was_removed(till, place):
    gone = till.documents[place - 1].pk
    rows = [f"DELETE FROM {table} WHERE document_id = {gone}" for table in TABLES[1:]]
    tamper(
        "UPDATE fiscal_job SET document_id = NULL", *rows, f"DELETE FROM fiscal_document WHERE id = {gone}"
    )
    assert str(first_break(till.printer)) == f"printer till, entry {place}: it is missing"


def test_verify_notices_an_entry_whose_hash_was_made_anew(till):
    first = Document.objects.get(pk=till.documents[0].pk)
    first.total += 1
    forged = digest("", first, first.lines.all(), first.vat.all(), first.payments.all())
    tamper(f"UPDATE fiscal_document SET total = {first.total}, hash = '{forged}' WHERE id = {first.pk}")
    assert first_break(till.printer).sequence == 2


def test_verify_notices_an_entry_that_was_added_behind_our_back(till):
    extra = till.documents[0]
    extra.pk, extra.sequence = None, 4
    extra.save(force_insert=True)
    assert first_break(till.printer).document == extra.pk


def test_the_hash_is_of_the_text_that_the_docs_describe():
    document = Document(
        printer_id=1, store_id=2, sequence=3, kind="cash_in", source="job", serial_number="S", run=1,
        z_number=4, issued_at=datetime(2026, 1, 2, tzinfo=UTC), business_day=date(2026, 1, 2),
        total=Decimal(5), change=Decimal(0), currency="EUR", details={"b": 1, "a": "ż"},
    )  # fmt: skip
    payment = DocumentPayment(position=1, method="cash", slot="0", amount=Decimal(5))
    text = (
        '["before",[1,2,null,3,"cash_in","job","S",1,4,null,"2026-01-02T00:00:00.000000+00:00","2026-01-02",'
        '"5.000","0.000","EUR",null,"","","",null,{"a":"\\u017c","b":1}],[],[],[[1,"cash","0","5.000",null]]]'
    )
    assert digest("before", document, [], [], [payment]) == sha256(text.encode()).hexdigest()
