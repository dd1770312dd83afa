"""Status, peripherals, and the commands that write to the fiscal memory."""

from devices.commands import Blob, Choice, Command, Effect, Flag, Integer, Sequence, Text
from devices.drivers.tremol.table.fields import (
    DECIMALS,
    READ_SECONDS,
    SERVICE_PASSWORD,
    Cells,
    FlagByte,
    Rate,
    Unframed,
    fixed,
    reading,
)

_INFO = Cells(
    Sequence("I", Integer("paper_width")),
    *map(
        Integer, ("plus", "departments", "operators", "vat_groups", "header_lines", "payment_slots", "logos")
    ),
    Text("reserved", optional=True),
    Integer("receipt_lines", optional=True),
    Text("customers", optional=True),
)
_MODEL = Cells(
    Sequence("M", Text("country")),
    *map(Text, ("encoding", "device_type", "build", "build_date", "interfaces", "interface", "battery")),
    *map(Text, ("power_source", "sleep_mode", "sd_journal", "sd_format", "sd_database", "server_exchange")),
    *map(Integer, ("paper_width", "text_length", "name_length", "printed_name_length")),
    *map(Integer, ("department_name_length", "printed_department_name_length", "first_department")),
    *map(Integer, ("last_plu", "header_lines", "fiscal_header_lines", "footer_lines")),
)
_LOGO_CHOICES = {**{str(n): str(n) for n in range(10)}, "unchanged": "?"}

COMMANDS = (
    Unframed("read_power", 0x04, Effect.READS, "Asks with one byte whether the printer is on.",
             reply=Sequence(FlagByte("answer")), seconds=READ_SECONDS),
    Unframed("read_readiness", 0x09, Effect.READS,
             "Asks with one byte how the printer is: 64, plus 1 if busy, 2 without paper, 4 if too hot and 8 "
             "without a display.", reply=Sequence(FlagByte("answer")), seconds=READ_SECONDS),
    Unframed("read_sizes", 0x1D, Effect.READS, "Reads the paper width and the sizes of the printer's tables.",
             Sequence("I"), _INFO, READ_SECONDS),
    Unframed("read_model", 0x1D, Effect.READS, "Reads the model's build, interfaces and field lengths.",
             Sequence("M"), _MODEL, READ_SECONDS),
    reading("read_status", 0x20, "Reads the status bytes.",
            reply=Sequence(Blob("status", 250, 6, as_hex=False))),
    reading("read_version", 0x21, "Reads the model and its firmware version.",
            reply=Sequence(Text("version"))),
    Command("print_diagnostics", 0x22, Effect.PRINTS, "Prints the self-test.", seconds=30),
    Command("select_logo", 0x23, Effect.SETS, "Chooses the logo for receipts, and prints which one it is.",
            Sequence(Choice("logo", _LOGO_CHOICES))),
    Command("clear_display", 0x24, Effect.SETS, "Blanks the customer display."),
    Command("display_upper_line", 0x25, Effect.SETS, "Shows text on the display's upper line.",
            Sequence(fixed("text", 20))),
    Command("display_lower_line", 0x26, Effect.SETS, "Shows text on the display's lower line.",
            Sequence(fixed("text", 20))),
    Command("display_both_lines", 0x27, Effect.SETS, "Shows text over both lines of the display.",
            Sequence(fixed("text", 40))),
    Command("display_clock", 0x28, Effect.SETS, "Puts the clock on the display."),
    Command("open_drawer", 0x2A, Effect.SETS, "Releases the cash drawer."),
    Command("feed_paper", 0x2B, Effect.PRINTS, "Advances the paper by one row."),
    Command("print_logo", 0x6C, Effect.PRINTS, "Prints one of the stored logos.",
            Sequence(Integer("logo", 0, 9, optional=True))),
    Command("set_serial_number", 0x40, Effect.IRREVERSIBLE, "Gives a new printer its serial number.",
            Cells(SERVICE_PASSWORD, Text("serial_number", 8, 8, forbidden=";"))),
    Command("set_fiscal_numbers", 0x41, Effect.IRREVERSIBLE,
            "Enters the tax number and the fiscal memory's number, ready for fiscalising.",
            Cells(SERVICE_PASSWORD, "1", fixed("tax_number", 15), fixed("memory_number", 10),
                  Flag("vat_registered"))),
    Command("fiscalise", 0x41, Effect.IRREVERSIBLE, "Writes the entered numbers to the fiscal memory.",
            Cells(SERVICE_PASSWORD, "2", terminated=True), seconds=30),
    Command("set_vat_rates", 0x42, Effect.IRREVERSIBLE,
            "Writes the rates of groups A to D to the fiscal memory.",
            Cells(SERVICE_PASSWORD, *(Rate(letter, 2, 0, "99.99") for letter in "abcd"), "00.00"),
            seconds=30),
    Command("set_decimals", 0x43, Effect.IRREVERSIBLE,
            "Records in the fiscal memory whether amounts have decimals.",
            Cells(SERVICE_PASSWORD, DECIMALS), seconds=30),
    Command("restore_header", 0x57, Effect.SETS,
            "Drops header changes that are not in the fiscal memory yet.",
            Sequence("0")),
    Command("print_header", 0x57, Effect.PRINTS, "Prints the edited header and the stored one.",
            Sequence("1")),
    Command("store_header", 0x57, Effect.IRREVERSIBLE, "Writes the edited header to the fiscal memory.",
            Cells("2", SERVICE_PASSWORD), seconds=30),
)  # fmt: skip
