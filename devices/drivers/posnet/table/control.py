"""Commands that set the printer up, and work its drawer and displays."""

from devices.commands import Blob, Command, Effect, Integer, Number, Sequence, Text
from devices.drivers.posnet.table.fields import (
    Boolean,
    Keyed,
    Stamp,
    day,
    formatted,
    numbered,
    rates,
    switch,
)
from devices.drivers.posnet.table.printouts import CASHIER_LENGTH, TILL_LENGTH

FOOTER_LINES, DISPLAY_LENGTH = 3, 20

_HEADER, _FOOTER = formatted("text", 50), formatted("text", FOOTER_LINES)
_DISPLAY = numbered("display", "customer", "operator")
_EXCHANGE_RATE = Number("rate", 6, 0, "9999.999999", point="", optional=True)
_SERVICE, _FLAGS = Integer("service", 0, 255), Integer("flags", 0, 255, optional=True)
_PACKET = Blob("data", 128, optional=True)


def _currency(*, optional: bool = False) -> Text:
    return Text("currency", 3, 3, matching="[A-Z]+", optional=optional)


COMMANDS = (
    Command(
        "set_clock", "rtcset", Effect.SETS, "Sets the clock: once a day, by an hour at most, in fiscal mode.",
        Keyed(da=Stamp("moment")),
    ),
    Command("read_clock", "rtcget", Effect.READS, "Reads the clock.", reply=Keyed(da=Stamp("moment"))),
    Command(
        "set_vat_rates", "vatset", Effect.IRREVERSIBLE,
        "Writes VAT rates to the fiscal memory: 100 is exempt, and a group that is left out is inactive.",
        Keyed(**rates(optional=True), da=day("today")),
    ),
    Command(
        "read_vat_rates", "vatget", Effect.READS, "Reads the VAT rates: 100 is exempt, and 101 inactive.",
        reply=Keyed(**rates()),
    ),
    Command("set_header", "hdrset", Effect.SETS, "Programs the header.", Keyed(tx=_HEADER)),
    Command("read_header", "hdrget", Effect.READS, "Reads the header.", reply=Keyed(tx=_HEADER)),
    Command("read_footer", "ftrinfoget", Effect.READS, "Reads the footer's text.", reply=Keyed(tx=_FOOTER)),
    Command(
        "set_footer", "ftrinfoset", Effect.SETS, "Programs the footer's text, for one receipt or for all.",
        Keyed(tx=_FOOTER, lb=switch("keep")),
    ),
    Command(
        "fiscalise", "fiscalize", Effect.IRREVERSIBLE, "Puts the printer into fiscal mode for good.",
        Keyed(ni=Text("tax_number", 20, 1)), seconds=120,
    ),
    Command(
        "authorise", "auth", Effect.SETS, "Enters the code that extends a time-limited printer's use.",
        Keyed(co=Text("code", 17, 17, secret=True)),
    ),
    Command(
        "set_inspection", "maintenance", Effect.SETS, "Sets the reminder of the next service inspection.",
        Keyed(te=Text("text", 30, optional=True), da=day("due")),
    ),
    Command("open_drawer", "opendrwr", Effect.SETS, "Opens the drawer."),
    Command("feed_paper", "papfeed", Effect.PRINTS, "Feeds the paper.", Keyed(ln=Integer("lines", 0, 20))),
    Command(
        "set_slip_printing", "prncfgset", Effect.SETS,
        "Says whether non-fiscal printouts go onto the original too, or only onto the copy.",
        Keyed(nf=switch("on_original")),
    ),
    Command(
        "set_paper_saving", "papersavecfg", Effect.SETS, "Switches paper saving on or off.",
        Keyed(ps=Boolean("on")),
    ),
    Command(
        "configure_footer", "ftrcfg", Effect.SETS, "Sets the cashier, till, barcode and text of the footer.",
        Keyed(
            cc=Text("cashier", CASHIER_LENGTH, optional=True), cn=Text("till", TILL_LENGTH, optional=True),
            ca=switch("keep_cashier"), sn=Text("system_number", 30, optional=True),
            bc=Text("barcode", 30, optional=True), ln=formatted("text", FOOTER_LINES, optional=True),
            lb=switch("keep_text"), fe=numbered("ending", "cut", "feed", "none", optional=True),
        ),
    ),
    Command(
        "configure_display", "dspcfg", Effect.SETS, "Sets a display's contrast and backlight.",
        Keyed(
            id=_DISPLAY, co=Integer("contrast", 1, 16, optional=True),
            lu=Integer("brightness", 1, 16, optional=True),
            ls=numbered("backlight", "on", "off", "on_mains", optional=True),
            od=Integer("backlight_seconds", 0, 999, optional=True),
        ),
    ),
    Command(
        "set_display_mode", "dspmode", Effect.SETS, "Chooses what the display shows during a sale.",
        Keyed(
            ln=switch("item_names"), dn=switch("discount_names"), pn=switch("container_names"),
            yn=switch("payment_names"), cn=switch("change_caption"), ls=switch("led_subtotal"),
        ),
    ),
    Command(
        "display_line", "dsptxtline", Effect.SETS, "Shows one row on a display.",
        Keyed(id=_DISPLAY, no=Integer("line", 0, 3), ln=Text("text", DISPLAY_LENGTH)),
    ),
    Command(
        "display_text", "dsptxt", Effect.SETS, "Replaces all that a display shows.",
        Keyed(id=_DISPLAY, st=Text("text", DISPLAY_LENGTH, lines=4)),
    ),
    Command(
        "set_idle_display", "dspcmd", Effect.SETS, "Chooses what a display shows between sales.",
        Keyed(id=_DISPLAY, st=numbered("content", "built_in", "sent", "clock")),
    ),
    Command(
        "set_discount_method", "discounttypeset", Effect.SETS,
        "Chooses what a percentage rounds: the discount, or the value that is left.",
        Keyed(dt=switch("round_discount")),
    ),
    Command(
        "set_exchange_rate", "currrateset", Effect.SETS, "Sets the rate of a second currency, or ends it.",
        Keyed(on=Boolean("on"), ra=_EXCHANGE_RATE, na=_currency(optional=True), di=switch("to_local")),
    ),
    Command(
        "read_exchange_rate", "currrateget", Effect.READS, "Reads the rate of the second currency.",
        reply=Keyed(on=Boolean("on"), ra=_EXCHANGE_RATE, na=_currency(optional=True), di=switch("to_local")),
    ),
    Command(
        "change_currency", "currset", Effect.IRREVERSIBLE,
        "Changes the currency of the fiscal records, at once if the moment is past.",
        Keyed(na=_currency(), da=Stamp("moment")),
    ),
    Command(
        "read_currency", "currget", Effect.READS, "Reads the currency of the fiscal records.",
        reply=Keyed(na=_currency()),
    ),
    Command(
        "tunnel", "svc", Effect.SETS, "Exchanges a packet with one of the printer's services.",
        Keyed(id=_SERVICE, fl=_FLAGS, da=_PACKET), Keyed(id=_SERVICE, fl=_FLAGS, da=_PACKET),
    ),
    Command(
        "repeat_reply", "rpt", Effect.READS, "Fetches again the reply to the frame that had this token.",
        Sequence("@", Integer("token", 0, 9999, 4), "\t"), Sequence(Text("reply", 1024)),
    ),
    Command(
        "switch_protocol", "protoswitch", Effect.IRREVERSIBLE,
        "Switches to the older Thermal protocol, after which this driver cannot reach the printer.",
    ),
)  # fmt: skip
