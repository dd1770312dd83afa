"""Files to import, and the import itself without a request."""

import io
import zipfile
from typing import NamedTuple

import xlsxwriter

from backoffice.access.principal import Principal
from backoffice.importing.kinds import KINDS
from backoffice.importing.plan import plan_import
from fiscal.jobs.submitting import TILLHOUSE
from fiscal.models import Plu

ADMIN = Principal(TILLHOUSE, "admin", None)
SHEET = "xl/worksheets/sheet1.xml"


class Shown(NamedTuple):
    """A workbook's cell with a number format."""

    value: object
    number_format: str | int


def workbook(rows=None, hidden=(), **sheets):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        for name, lines in ({"Sheet1": rows} if rows else sheets).items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for number, row in lines.items() if isinstance(lines, dict) else enumerate(lines):
                for place, cell in enumerate(row):
                    value, shown = cell if isinstance(cell, Shown) else (cell, None)
                    sheet.write(number, place, value, shown and book.add_format({"num_format": shown}))
    return file.getvalue()


def rewritten(data, change, part=SHEET):
    """The workbook, with one part's XML passed through `change`."""
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
            for name in old.namelist():
                new.writestr(name, change(old.read(name)) if name == part else old.read(name))
        return file.getvalue()


def planned(data, kind="plus", country="PL", by=ADMIN, sheet=""):
    return plan_import(KINDS[kind], data.encode() if isinstance(data, str) else data, by, country, sheet)


def imported(data, *args, **options):
    plan = planned(data, *args, **options)
    plan.apply()
    return plan


def problems(data, *args, **options):
    return [str(problem) for problem in planned(data, *args, **options).problems()]


def catalogue(*fields):
    """As text, by number."""
    rows = Plu.objects.values_list(*fields or ("number", "name", "price", "vat", "barcode"))
    return [tuple(map(str, row)) for row in rows]
