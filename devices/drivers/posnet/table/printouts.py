"""Commands for reports, forms and other non-fiscal printouts."""

from devices.commands import Command, Effect, Integer, Text
from devices.drivers.posnet.table.fields import (
    ITEM_NAME,
    ROW_LENGTH,
    VAT_GROUP,
    Keyed,
    Stamp,
    amount,
    day,
    numbered,
    switch,
    total,
    totals,
)

CASHIER_LENGTH, TILL_LENGTH = 32, 8

_LONG = 1800
"""Seconds for a report on years of the fiscal memory."""
_FORM = Integer("form", 2, 42)
_SUMMARY = switch("summary")
_TILL = Text("till", TILL_LENGTH, optional=True)
_MEMORY_NUMBER = Text("memory_number", 12, 1)

COMMANDS = (
    Command("print_built_in_texts", "cashrep", Effect.PRINTS, "Prints the built-in texts.", seconds=120),
    Command(
        "z_report", "dailyrep", Effect.DOCUMENT, "Closes the day. Without the date it waits for a key press.",
        Keyed(da=day("today", optional=True)), seconds=180,
    ),
    Command(
        "print_memory_report_by_number", "periodicrepbynumbers", Effect.PRINTS,
        "Prints the fiscal memory between two Z numbers.",
        Keyed(fn=Integer("first", 1), tn=Integer("last", 1), su=_SUMMARY), seconds=_LONG,
    ),
    Command(
        "print_memory_report_by_date", "periodicrepbydates", Effect.PRINTS,
        "Prints the fiscal memory between two dates.",
        Keyed(fd=day("first"), td=day("last"), su=_SUMMARY), seconds=_LONG,
    ),
    Command(
        "print_monthly_report", "monthlyrep", Effect.PRINTS, "Prints the report of a past month.",
        Keyed(da=day("month"), su=_SUMMARY), seconds=_LONG,
    ),
    Command(
        "print_shift_report", "shiftrep", Effect.PRINTS, "Prints the shift's figures, and may clear them.",
        Keyed(sh=Text("shift", 8, 1), zr=switch("clear")), seconds=60,
    ),
    Command("print_cash_report", "cashstaterep", Effect.PRINTS, "Prints what the drawer holds."),
    Command(
        "open_form", "formstart", Effect.PRINTS, "Opens one of the built-in non-fiscal forms.",
        Keyed(fn=_FORM, fh=Integer("title", 0, 11, optional=True)),
    ),
    Command(
        "print_form_line", "formline", Effect.PRINTS, "Prints a line of the open form, its blanks filled in.",
        Keyed(s1=Text("text", ROW_LENGTH, lines=8, optional=True), fn=_FORM, fl=Integer("line", 0, 96)),
    ),
    Command(
        "print_form_barcode", "formbarcode", Effect.PRINTS, "Prints a barcode on the open form.",
        Keyed(fn=_FORM, bc=Text("data", 30, 1, matching="[0-9]+|[ -~]{1,15}")),
    ),
    Command(
        "print_form_divider", "formcmd", Effect.PRINTS, "Prints an empty row or a rule on the open form.",
        Keyed(fn=_FORM, cm=numbered("divider", "empty", "rule")),
    ),
    Command("close_form", "formend", Effect.PRINTS, "Closes the open form.", Keyed(fn=_FORM)),
    Command(
        "open_name_report", "dbchkstart", Effect.PRINTS, "Opens a report on the names that have been sold.",
        Keyed(ty=numbered("report", "rates", "blocked", first=1)),
    ),
    Command(
        "print_name_report_line", "dbchkline", Effect.PRINTS, "Checks one name on the open report.",
        Keyed(vt=VAT_GROUP, na=ITEM_NAME),
    ),
    Command("close_name_report", "dbchkend", Effect.PRINTS, "Closes the report on names."),
    Command(
        "log_in", "login", Effect.PRINTS, "Starts a cashier's work, with or without a printout.",
        Keyed(na=Text("cashier", CASHIER_LENGTH, 1), nk=_TILL, dr=switch("printed")),
    ),
    Command(
        "log_out", "logout", Effect.PRINTS, "Ends a cashier's work.",
        Keyed(na=Text("cashier", CASHIER_LENGTH, optional=True), nk=_TILL),
    ),
    Command(
        "open_verification", "trfvverinit", Effect.PRINTS,
        "Starts to verify the control number of a receipt or an invoice.",
    ),
    Command(
        "add_verification_line", "trfvverline", Effect.PRINTS, "Gives one line of the document to verify.",
        Keyed(na=ITEM_NAME, vt=VAT_GROUP),
    ),
    Command(
        "close_verification", "trfvverend", Effect.PRINTS, "Prints whether the control number is right.",
        Keyed(
            si=Text("control_number", 40, 40), to=amount("total"), va=amount("vat"), da=Stamp("issued_at"),
            nu=_MEMORY_NUMBER, nb=Text("number", 15, 1), fv=switch("invoice"),
        ),
    ),
    Command(
        "verify_z_report", "dailyrepver", Effect.PRINTS,
        "Prints whether a Z-report's control number is right.",
        Keyed(
            si=Text("control_number", 40, 1), nr=Integer("z_number"), nd=Integer("printout_number"),
            **totals("p", "receipts_net"), **totals("f", "invoices_net"), wa=total("total"),
            nu=_MEMORY_NUMBER, il=Integer("receipts"), da=Stamp("written_at"),
        ),
    ),
)  # fmt: skip
