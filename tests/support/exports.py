"""Reads exports as a user would, and writes journal rows where no printer is needed."""

import csv
import io
from collections import defaultdict
from decimal import Decimal

from python_calamine import CalamineWorkbook

from fiscal.journal.chain import Entry, append
from fiscal.journal.entries import new_document


def fetch(api, file, **query):
    response = api.get(f"exports/{file}", query)
    assert response.status_code == 200, response.content
    return response.getvalue()


def table(api, report, **query):
    return list(csv.DictReader(io.StringIO(fetch(api, f"{report}.csv", **query).decode(), newline="")))


def pick(rows, names):
    return [" ".join(row[name] or "-" for name in names.split()) for row in rows]


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def balances(postings, *names):
    """Debit less credit by these columns, without the zeros."""
    found = defaultdict(Decimal)
    for row in postings:
        found[" ".join(row[name] for name in names)] += Decimal(row["debit"]) - Decimal(row["credit"])
    return {key: str(amount) for key, amount in found.items() if amount}


def journal(printer, kind="slip", at=None, lines=(), vat=(), **fields):
    return append(Entry(new_document(printer, kind, at, **fields), list(lines), list(vat)))
