"""Each Posnet command with the bytes that the manual's tables give for it."""

from datetime import datetime
from decimal import Decimal as D

from devices.conformance import Example as E

NOW = datetime(2026, 3, 10, 12, 0)
"""The printer's clock in these examples."""

OPEN = [("open_receipt", {})]
MILK = {"name": "MILK", "vat_group": "B", "price": "2.45"}
SOLD = [*OPEN, ("sell", MILK)]
PAID = [*SOLD, ("pay", {"slot": "0", "amount": "2.45"})]
CLOSED = [*SOLD, ("close_receipt", {"total": "2.45"})]
END = ("close_receipt", {"end_footer": False})
CRATE = {"number": 234, "price": "2.30"}
DAY_CLOSED = [*CLOSED, ("z_report", {"today": NOW})]
FORM = [("open_form", {"form": 3})]
NAMES = [("open_name_report", {"report": "rates"})]
VERIFYING = [("open_verification", {}), ("add_verification_line", {"name": "Cheese", "vat_group": "C"})]
FUNDED = [("move_cash", {"amount": 200, "pay_in": True})]
EURO = {"on": True, "rate": "3.333333", "currency": "EUR", "to_local": True}
NEW_CURRENCY = {"currency": "EUR", "moment": "2026-03-01T00:00"}
SIGNATURE = "7791B1F3404714CF7B8464D4AC84827277942A13"
NETS = {f"{kind}_net_{letter}": 0 for kind in ("receipts", "invoices") for letter in "abcdefg"}

EXAMPLES = [
    E("set_clock", "rtcset", {"moment": "2026-03-10T11:49"}, b"da2026-03-10;11:49\t"),
    E("read_clock", "rtcget", {}, b"", reply={"moment": NOW}),
    E(
        "set_vat_rates", "vatset", {"rate_a": 22, "rate_b": 7, "rate_g": 100, "today": "2026-03-10"},
        b"va22,00\tvb7,00\tvg100,00\tda2026-03-10\t",
    ),
    E("read_vat_rates", "vatget", {}, b"", reply={"rate_a": 23, "rate_e": 100, "rate_g": 101}),
    E("set_header", "hdrset", {"text": "&cGrocery\n&c&bPICKLE"}, b"tx&cGrocery\n&c&bPICKLE\t"),
    E("read_header", "hdrget", {}, b"", [("set_header", {"text": "&cA\nB"})], reply={"text": "&cA\nB"}),
    E("set_footer", "ftrinfoset", {"text": "DZIĘKUJEMY\nX", "keep": True}, b"txDZI\xcaKUJEMY\nX\tlb1\t"),
    E("read_footer", "ftrinfoget", {}, b"", [("set_footer", {"text": "&cPa"})], reply={"text": "&cPa"}),
    E("fiscalise", "fiscalize", {"tax_number": "123-456-78-90"}, b"ni123-456-78-90\t", (), ["unfiscalised"]),
    E("authorise", "auth", {"code": "05301311570451629"}, b"co05301311570451629\t"),
    E("set_inspection", "maintenance", {"text": "tel. 1", "due": "2026-10-30"}, b"tetel. 1\tda2026-10-30\t"),
    E("open_drawer", "opendrwr", {}, b""),
    E("feed_paper", "papfeed", {"lines": 6}, b"ln6\t"),
    E("set_slip_printing", "prncfgset", {"on_original": False}, b"nf0\t"),
    E("set_paper_saving", "papersavecfg", {"on": False}, b"ps0\t"),
    E(
        "configure_footer", "ftrcfg",
        {"cashier": "HELMUT", "till": "129", "keep_cashier": True, "system_number": "876",
         "barcode": "1122334455", "text": "DZIEKUJEMY", "keep_text": True, "ending": "feed"},
        b"ccHELMUT\tcn129\tca1\tsn876\tbc1122334455\tlnDZIEKUJEMY\tlb1\tfe1\t",
    ),
    E(
        "configure_display", "dspcfg",
        {"display": "operator", "contrast": 8, "brightness": 16, "backlight": "on_mains",
         "backlight_seconds": 30},
        b"id1\tco8\tlu16\tls2\tod30\t",
    ),
    E(
        "set_display_mode", "dspmode",
        {"item_names": False, "discount_names": True, "container_names": False, "payment_names": True,
         "change_caption": False, "led_subtotal": True},
        b"ln0\tdn1\tpn0\tyn1\tcn0\tls1\t",
    ),
    E("display_line", "dsptxtline", {"display": "customer", "line": 1, "text": "HEJ"}, b"id0\tno1\tlnHEJ\t"),
    E("display_text", "dsptxt", {"display": "operator", "text": "HEJ\nJUTRO"}, b"id1\tstHEJ\nJUTRO\t"),
    E("set_idle_display", "dspcmd", {"display": "operator", "content": "sent"}, b"id1\tst1\t"),
    E("set_discount_method", "discounttypeset", {"round_discount": True}, b"dt1\t"),
    E("set_exchange_rate", "currrateset", EURO, b"on1\tra3333333\tnaEUR\tdi1\t"),
    E(
        "read_exchange_rate", "currrateget", {}, b"", [("set_exchange_rate", EURO)],
        reply={**EURO, "rate": D("3.333333")},
    ),
    E("change_currency", "currset", NEW_CURRENCY, b"naEUR\tda2026-03-01;00:00\t"),
    E("read_currency", "currget", {}, b"", reply={"currency": "PLN"}),
    E("read_journal_buffer", "ecbufinfoget", {}, b""),
    E("read_journal_card", "ecmedinfoget", {}, b"", reply={"present": 1}),
    E("read_public_key", "ecpubkeyget", {}, b""),
    E(
        "tunnel", "svc", {"service": 1, "flags": 3, "data": "0aff"},
        b"id1\tfl3\tda0AFF\t", (), (), {"service": 1},
    ),
    E("repeat_reply", "rpt", {"token": 2}, b"@0002\t"),
    E("switch_protocol", "protoswitch", {}, b""),
    E("print_built_in_texts", "cashrep", {}, b""),
    E("z_report", "dailyrep", {"today": "2026-03-10"}, b"da2026-03-10\t", CLOSED),
    E(
        "print_memory_report_by_number", "periodicrepbynumbers", {"first": 1, "last": 1, "summary": True},
        b"fn1\ttn1\tsu1\t", DAY_CLOSED,
    ),
    E(
        "print_memory_report_by_date", "periodicrepbydates", {"first": "2026-03-09", "last": "2026-03-10"},
        b"fd2026-03-09\ttd2026-03-10\t", DAY_CLOSED,
    ),
    E(
        "print_monthly_report", "monthlyrep", {"month": "2026-02-19", "summary": False},
        b"da2026-02-19\tsu0\t",
    ),
    E("print_shift_report", "shiftrep", {"shift": "pierwsza", "clear": True}, b"shpierwsza\tzr1\t", CLOSED),
    E("print_cash_report", "cashstaterep", {}, b""),
    E("open_form", "formstart", {"form": 2, "title": 1}, b"fn2\tfh1\t"),
    E("print_form_line", "formline", {"text": "12\nBB", "form": 3, "line": 0}, b"s112\nBB\tfn3\tfl0\t", FORM),
    E("print_form_barcode", "formbarcode", {"form": 3, "data": "987098912"}, b"fn3\tbc987098912\t", FORM),
    E("print_form_divider", "formcmd", {"form": 3, "divider": "rule"}, b"fn3\tcm1\t", FORM),
    E("close_form", "formend", {"form": 3}, b"fn3\t", FORM),
    E("open_name_report", "dbchkstart", {"report": "blocked"}, b"ty2\t"),
    E("print_name_report_line", "dbchkline", {"vat_group": "A", "name": "MILK"}, b"vt0\tnaMILK\t", NAMES),
    E("close_name_report", "dbchkend", {}, b"", NAMES),
    E(
        "check_name", "dbchkplu", {"vat_group": "B", "name": "MILK"}, b"vt1\tnaMILK\t",
        reply={"last_rate": 101, "blocked": False},
    ),
    E("open_receipt", "trinit", {}, b"bm0\t"),
    E("open_receipt", "trinit", {"block_mode": True}, b"bm1\t"),
    E(
        "open_invoice", "trfvinit",
        {"number": "12", "tax_number": "222-333-44-55", "buyer": "SKLEP\nRynek 1",
         "payment_due": "22/09/2026", "payment_form": "Cash", "recipient": "Odbiorca", "issuer": "Kasjer",
         "copies": 1, "signatures": True},
        b"nb12\tni222-333-44-55\tnaSKLEP\nRynek 1\tpd22/09/2026\tptCash\tscOdbiorca\tssKasjer\tcc1\tps1\t",
    ),
    E("sell", "trline", {**MILK, "vat_group": "C"}, b"naMILK\tvt2\tpr245\t", OPEN),
    E("sell", "trline", {**MILK, "void": True}, b"naMILK\tvt1\tpr245\tst1\t", SOLD),
    E(
        "sell", "trline",
        {"name": "Ser", "vat_group": "A", "price": 20, "amount": 10, "quantity": "0.500",
         "description": "Gouda", "unit": "kg", "discount": False, "adjustment_percent": 10,
         "adjustment_amount": 1, "adjustment_name": "Noc"},
        b"naSer\tvt0\tpr2000\twa1000\til0.5\topGouda\tjmkg\trd0\trp1000\trw100\trnNoc\t", OPEN,
    ),
    E(
        "adjust_vat_group", "trdiscntvat",
        {"vat_group": "B", "discount": True, "adjustment_percent": 10, "adjustment_name": "Maj", "base": 2},
        b"vt1\trd1\trp1000\tnaMaj\trt200\t", SOLD,
    ),
    E(
        "adjust_line", "trdiscntline",
        {"vat_group": "B", "name": "MILK", "base": "2.45", "adjustment_amount": 1},
        b"vt1\tdsMILK\trt245\trw100\t", SOLD,
    ),
    E(
        "give_promotion", "trdiscntpromo",
        {"vat_group": "B", "adjustment_amount": 1, "adjustment_name": "Świąt"},
        b"vt1\trw100\tna\x8cwi\xb9t\t", SOLD,
    ),
    E("adjust_subtotal", "trdiscntsubtot", {"adjustment_percent": 15}, b"rp1500\t", SOLD),
    E(
        "adjust_receipt", "trdiscntbill",
        {"adjustment_name": "Promocja", "discount": True, "adjustment_percent": 15},
        b"naPromocja\trd1\trp1500\t", SOLD,
    ),
    E("open_container_sale", "trpackinit", {}, b""),
    E(
        "add_container", "trpack",
        {"number": 123, "returned": True, "price": "1.50", "quantity": 2, "amount": 3},
        b"na123\tne1\tpr150\til2\twa300\t", OPEN,
    ),
    E("print_container", "trpackprnend", CRATE, b"na234\tpr230\t", [*SOLD, ("add_container", CRATE), END]),
    E(
        "pay", "trpayment", {"slot": "2", "amount": 5, "name": "Visa", "change": False},
        b"ty2\twa500\tnaVisa\tre0\t", SOLD,
    ),
    E(
        "pay_foreign", "trpaymentcurr",
        {"foreign_amount": 10, "amount": 40, "rate": 4, "name": "Euro", "symbol": "EUR"},
        b"wc1000\twa4000\tra40000\tnaEuro\tsbEUR\t", SOLD,
    ),
    E("cancel_payments", "trpaymentcanc", {}, b"", PAID),
    E("show_subtotal", "showsubtotal", {}, b"", SOLD),
    E("cancel_subtotal", "trsubtotcanc", {}, b"", PAID),
    E(
        "close_receipt", "trend",
        {"total": "2.45", "containers_out": 0, "containers_back": 0, "paid": "2.45", "change": 0,
         "end_footer": True},
        b"to245\top0\tom0\tfp245\tre0\tfe1\t", PAID,
    ),
    E("cancel_printout", "prncancel", {}, b"", SOLD),
    E("cancel_transaction", "trcancel", {}, b"", SOLD),
    E("print_footer_line", "trftrln", {"caption": 2, "text": "987"}, b"id2\tna987\t", [*SOLD, END]),
    E("end_footer", "trftrend", {}, b"", [*SOLD, END]),
    E("return_goods", "stocash", {"amount": "98.76"}, b"kw9876\t", FUNDED),
    E("return_containers", "packret", {"amount": "3.45"}, b"kw345\t", FUNDED),
    E("log_in", "login", {"cashier": "KASJER", "till": "321", "printed": True}, b"naKASJER\tnk321\tdr1\t"),
    E("log_out", "logout", {"cashier": "KASJER"}, b"naKASJER\t", [("log_in", {"cashier": "KASJER"})]),
    E("move_cash", "cash", {"amount": "0.50", "pay_in": True}, b"kw50\twp1\t"),
    E("open_verification", "trfvverinit", {}, b""),
    E("add_verification_line", "trfvverline", VERIFYING[1][1], b"naCheese\tvt2\t", VERIFYING[:1]),
    E(
        "close_verification", "trfvverend",
        {"control_number": SIGNATURE, "total": "2.34", "vat": "0.23", "issued_at": "2007-02-06T08:23",
         "memory_number": "ABC 12345678", "number": "1212", "invoice": True},
        b"si%s\tto234\tva23\tda2007-02-06;08:23\tnuABC 12345678\tnb1212\tfv1\t" % SIGNATURE.encode(),
        VERIFYING,
    ),
    E(
        "verify_z_report", "dailyrepver",
        {"control_number": SIGNATURE, "z_number": 1, "printout_number": 15, **NETS, "receipts_net_a": "3.28",
         "receipts_net_b": "3.64", "receipts_net_e": "4.76", "total": "12.80",
         "memory_number": "ABC 12345678", "receipts": 2, "written_at": "2009-04-23T10:56"},
        b"si%s\tnr1\tnd15\tpa328\tpb364\tpc0\tpd0\tpe476\tpf0\tpg0\tfa0\tfb0\tfc0\tfd0\tfe0\tff0\tfg0\t"
        b"wa1280\tnuABC 12345678\til2\tda2009-04-23;10:56\t" % SIGNATURE.encode(),
    ),
    E(
        "read_status", "scomm", {}, b"", OPEN,
        reply={"fiscalised": True, "totals_zero": True, "transaction": 16},
    ),
    E(
        "read_transaction", "strns", {}, b"", PAID,
        reply={"open": True, "gross_b": D("2.45"), "paid": D("2.45")},
    ),
    E("read_transaction", "strns", {}, b"", CLOSED, reply={"open": False, "transaction": 16}),
    E("read_memory_status", "sfsk", {}, b"", DAY_CLOSED, reply={"z_reports": 1, "rate_b": 8}),
    E(
        "read_day", "stot", {}, b"", CLOSED,
        reply={"next_z_number": 1, "receipts_b": D("2.45"), "receipt_count": 1},
    ),
    E("read_counters", "scnt", {}, b"", CLOSED, reply={"z_reports": 0, "receipt": 1, "invoice": 0}),
    E("read_mechanism", "!sprn", {}, b"", (), ["paper_out"], {"mechanism": 5}),
    E("read_mechanism_in_turn", "sprn", {}, b"", reply={"mechanism": 0}),
    E("read_device", "!sdev", {}, b"", reply={"state": 0, "queue_empty": True}),
    E("read_device_in_turn", "sdev", {}, b"", reply={"state": 0}),
    E("read_model", "sid", {}, b"", reply={"model": "POSNET Thermal HS FV EJ", "firmware": "6.01"}),
    E("read_record_kind", "fmrectypeget", {"position": 900}, b"no900\t", reply={"kind": "none"}),
    E(
        "find_record", "fmrecfindbydate", {"at": "2007-04-04T11:15"}, b"da2007-04-04;11:15\t",
        reply={"position": 0},
    ),
    E(
        "read_z_record", "fmrecrd", {"number": 1}, b"no1\t", DAY_CLOSED,
        reply={"at": NOW, "receipts_b": D("2.45")},
    ),
    E("read_vat_record", "fmrecvat", {"number": 1}, b"no1\t", reply={"number": 1, "rate_a": 23}),
    E("read_reset_record", "fmrecclr", {"number": 1}, b"no1\t", reply={"number": 1}),
    E("read_restart_record", "fmrecclrstart", {"number": 1}, b"no1\t", CLOSED, reply={"at": NOW}),
    E("read_fiscalisation_record", "fmrecfisc", {"number": 1}, b"no1\t"),
    E("read_closure_record", "fmrecend", {"number": 1}, b"no1\t", (), ["read_only"], {"at": NOW}),
    E(
        "read_currency_record", "fmreccurrency", {}, b"", [("change_currency", NEW_CURRENCY)],
        reply={"currency": "EUR"},
    ),
]  # fmt: skip
