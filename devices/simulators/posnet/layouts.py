"""The built-in forms. Headers and lines are numbered from 0 and separated by `|`.

In a line, `#` is a numeric parameter, `$` one of letters and `@` any text. `~` is the cashier's name,
and `*` a line that is illegible in the manual, which takes any parameters. Only form 42 has the
device's own captions, because their length decides how much text fits; the rest are glosses.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Form:
    headers: list[str]
    lines: list[str]
    ordered: bool
    repeatable: int | None
    """The one line of an ordered form that may come again."""
    measured: bool
    """Whether caption and parameters together must fit the paper."""


def _form(
    headers: str, lines: str, *, ordered: bool = False, repeatable: int | None = None, measured: bool = False
) -> Form:
    return Form(headers.split("|"), lines.split("|"), ordered, repeatable, measured)


_STAMP = "~|Date # time #\nShop @"
_RULE = "." * 30
_DIFFERENCE = "In till #|Counted #|Difference #|"

FORMS = {
    2: _form("PARKED SALES|SALE CONFIRMED", "Till #|Sale #|Cashier #"),
    3: _form("OPERATOR FUNCTIONS", "Function # @"),
    4: _form(
        "CASHIER X|CASHIER Z|TILL X|TILL Z|CASHIER OFF LINE|CASHIER ON LINE",
        "Resets #|Till # @|GRAND TOTALS|Current plus #|Current minus #|Earlier plus #|Earlier minus #||"
        "All plus #|All minus #|SALES|GOODS|# plus items #|# services #|# minus items #|# plus corrections #|"
        "# minus corrections #|# coupons #|Goods #|Tax #|DISCOUNTS|Club discount #|Adjustment #|Adjustment #|"
        "Staff discount #|All adjustments #||Net sales #|TENDER TOTALS|TENDERS|Tender # @ @ #|# amount #|"
        "# collected #|# circulating #|# float #|# second type #|# all tenders #|TENDER CORRECTIONS|"
        "# bank added #|# bank taken #|# rounding #|# part saved #|# part recalled #|# fees #|"
        "All corrections #||All tenders #|OTHER TOTALS|# plus discounts #|# minus discounts #|# errors #|"
        "# returns #|# costs returned #|*|*|# bulk discount #|# cancelled #|# parked #|# annulled #|"
        "# recalled #|# tender swaps #|# untaxed #|# exempt #|# VAT repaid #|# stamps #|# keyed #%|"
        "# scanned #%|# weighed #%|All weighed #|*|*|*|*|*|*|#:# at work|#:# paused|#:# entering|#:# paying|"
        "#:# drawer open",
    ),
    5: _form("TENDER REPORT", "Cashier #|Tender # $ $ #|*|*|*|*|All tenders #"),
    6: _form("REGISTERED SALES", "|".join("*" * 16)),
    7: _form("ACKNOWLEDGEMENT", "Return #|Tender @|Amount #|Account #|Signature"),
    8: _form("PAYMENT RECEIVED", "Document #|Tender @|Account #|Amount #|Paid #|Change #"),
    9: _form("GIFT VOUCHER", f"REDEEMED|Amount #|{_STAMP}"),
    10: _form("CREDIT NOTE", f"REDEEMED|Amount #|{_STAMP}"),
    11: _form("CREDIT NOTE", f"Amount #|Name $|*|{_STAMP}"),
    12: _form("DISCOUNT COUPON", f"REDEEMED|Amount #|{_STAMP}"),
    13: _form("CASH ON DELIVERY", f"REGISTERED|Identifier #|Amount #|{_STAMP}"),
    14: _form("BANK TRANSFER", f"DONE|Customer #|Amount #|Balance #|{_STAMP}"),
    15: _form("GIFT VOUCHER SOLD", f"Value #|Name $|{_STAMP}"),
    16: _form("STAFF DISCOUNT", "Discount #|Employee #|Amount #|Signature"),
    17: _form("TENDER SWAP", "From @|To @"),
    18: _form("TILL OPERATIONS", "Operation # @"),
    19: _form(
        "TILL ERRORS",
        "CRITICAL|Service @|Device @|Accessory @|Function @|Step @|Register @ @|Sale @ @|Code @",
    ),
    20: _form(
        "PRICE LIST|PRICE CHANGES|SALES STATISTICS|SALE CONFIRMED",
        "Shop @|Date # #|Item # price #,#|Item # date # #|Old #,# new #,#|Quantity #",
    ),
    21: _form("GIFT VOUCHER ISSUED", "Voucher #|Name @|Amount #|Tender @|Paid #|Change #"),
    22: _form(
        "CARD PAYMENT|BILL PAYMENT|ACKNOWLEDGEMENT|CREDIT|VOID|NOT AUTHORISED|PRE-AUTHORISED|DECLINED|"
        "TRANSACTION|CANCELLATION|PRE-AUTHORISATION|REFUSAL",
        "Till @ cashier @|Document @|Transaction @|TID @ UID @|TID @ MID @|Bill @|For @|Customer @|Card @|"
        "@ valid to @/@|Sale PLN @|Credit PLN @|Cash PLN @|In words @|@|Fee PLN @|Due PLN @|Authorisation @|"
        f"Points earned @|Points now @|On card @|Debit my account|Credit my account|Voided|PIN good|{_RULE}|"
        "Holder signs|Cashier signs|Customer signs|ORIGINAL|COPY|Sale @ @|Credit @ @|"
        "Cash @ @|Fee @ @|Due @ @|"
        "AID @|TC @|AAC @|PSN @|ATC @|ARC @|AAA @ TD @|TAC default @|TAC denial @|TAC online @|IAC default @|"
        "IAC denial @|IAC online @|Commercial code @ @|Extra @|Identity card|Centre @|"
        "NOT AUTHORISED|REJECTED|"
        "Message @|Paid in @ @|Total @ @|Return @ @|Cashback @ @|Cash @ @|Sale @ @|Refund @ @|Rate @|"
        "Currency @|DCC by @|REJECTED|Message @|CANCELLATION|CANCELLED|PIN good|Signature|Pre-authorised @ @|"
        "Acquirer @|Till @ cashier @|Receipt @|Transaction @|Invoice @|For @|Customer @|Card @|*|*|*|*|"
        "In words @|*|Fee @ @|Total @ @|Authorisation @|Points earned @|Points now @|On card @|Message @|*|"
        "Extra @|*",
    ),
    23: _form(
        "PHONE TOP-UP|NUMBER CHECK|TOP-UP DONE|ELECTRONIC COUPON",
        "Till @ cashier @|Document @|Code @|For @|Phone @|Confirmed by SMS|Value PLN @|Number is right|"
        f"{_RULE}|Customer signs|Brand @|Account @|Reference @|Serial @|Valid to @|No. @",
        ordered=True,
    ),
    24: _form(
        "CURRENCY BOUGHT", "Till @ cashier @|Document @|Bought @ @|Rate @|Value PLN @|*|@", ordered=True
    ),
    25: _form("DISCOUNT VOUCHER|GOODS LIST", "Shop @ till @ cashier @|Document @|BONUS GOODS|*|*|*|*|*"),
    26: _form(
        "SHIFT REPORT",
        "Shift @|Cashier @|Income #|Cash sales #|Card @ #|Cheque @ #|Voucher @ #|Paid in #|Containers out #|"
        "Outgoings #|Paid out #|Containers back #|SETTLEMENT|Cash #|Card @ #|Cheque @ #|Voucher @ #|"
        "Containers #|TOTAL|In drawer #|Receipts #|Cancelled #|Voids #|Start @|End @",
    ),
    27: _form(
        "ACCOUNT SETTLEMENT|GIFT CARD BALANCE|GIFT CARD|CARD PAYMENT|TENDER SWAP",
        "Account @|Before @|Bonus @|Used @|After #|Item @ @|*|Card #|Authorisation #|Valid to #|Balance #|"
        "EGRC charged #|EGRC card @ #|Given @ #",
    ),
    28: _form(
        "CASHIER REPORT|SHORT REPORT",
        "TENDERS|Account #|Routex #|LOMO #|DKV #|UTA #|Routex keyed #|LOMO keyed #|DKV keyed #|UTA keyed #|"
        "Bank card #|Cheques #|Vouchers #|Cash #|Foreign #|Total #|INCOME|Opening #|Sales #|Paid in #|"
        "To account #|Collection gap #|Total #|OUTGOINGS|Returns #|Paid out #|Closing #|Total #|IN PLN|"
        + "In safe #|In till #|Total #|" * 3
        + "IN FOREIGN MONEY|"
        + "In safe #|In till #|Total #|" * 3
        + "SAFE|Box #|Cash #|Cheques #|Vouchers #|DM #|USD #|GBP #|*|"
        + _DIFFERENCE * 6
        + "Shift closed|Shift #|Cashier $",
    ),
    29: _form(
        "PAID IN|PAID OUT",
        "Number #|To $|PURPOSE|Advance #|Security #|To invoice #|Coins #|Paid in #|"
        "Paid in #|Safe #|Paid out #|"
        f"Paid out #|To bank #|Coins #|Paid out #|Total #|Received|{_RULE}|Signature",
    ),
    30: _form("METER READINGS", "Pump # # reads # l|All meters|Fuel # # l"),
    31: _form("REFUELLING", "No. grade volume reserve alarm|*"),
    32: _form(
        "CREDIT CARD",
        "Transaction #|Date # time #|Card name @|Card #|Card transaction #|Authorisation #|Authoriser #|"
        "No. name unit quantity|*|Amount #|*|*|*|*|*|*|*|Registration @",
    ),
    33: _form("SAFE CONTENTS", "Cash #|# # in safe #|Cheques #|Vouchers #|Total #|Box #"),
    34: _form("FUEL ALARM", "Tank #|Fuel #|ALARM|#|#|#|Date #|Time #"),
    35: _form(
        "CAR WASH TICKET",
        "Valid for # program # PLN #|To start|enter the code|CODE @|Issued # at #|Welcome|Car wash",
    ),
    36: _form(
        "TANK LEVELS",
        "Module @ position # probe #|Description @|*|*|*|*|Capacity #|*|*|*|*|*|*|*|*|Temperature #",
    ),
    37: _form(
        "FUEL DELIVERY",
        "Tank #|Mark # product #|SETTLED|BEFORE|Product #|Water #|Room #|Temperature #|"
        "AFTER|Product #|Water #|"
        "Room #|Temperature #|DELIVERY|Date # time #|Volume #|Temperature #|Net at 15 C #|Temperature #|"
        "Booked #|Difference #",
    ),
    38: _form(
        "LOYALTY SHIFT",
        "Terminal, station|# $|Sequence #|Terminal #|Operator #|From time #|From date #|To time #|To date #|"
        "TARIFFS|*|Share #|Litres sold #|Litres given #|DAR #|Points spent #|Points loaded #|Transactions #",
        ordered=True,
        repeatable=10,
    ),
    39: _form(
        "LOYALTY GIFT",
        "Terminal, station|# $|Count # gift #|Points #|All points #|Card #|Points before #|Points taken #|"
        "Points now #|Name $|Thank you|Terminal #|Seller #|Date # cashier #|Time #",
        ordered=True,
    ),
    40: _form("LOYALTY GIFT ISSUED", "Time # date #|Count # gift #|Points #|All points #|Name $"),
    41: _form("ORDER", f"Waiter @|Table @|{_RULE}|Item @|Note @|Quantity @"),
    42: _form(
        "POTWIERDZENIE|RAPORT|BON",
        "Potwierdzenie @|Raport @|Pokwitowanie @|Bon @|Wydruk @|Tytuł @|Część @|Blok @|Kasjer @ Kasa @|"
        "Data @ Godzina @|Opis @|Nazwa @|Numer @|Tytułem @|Kod @|Liczba @|Typ @|Stan @|Zmiana @|Od @|Do @|"
        "Konto @|Kurs @|Operator @|Dla @|Klient @|cd. @|Ilość @|Wpłata @|Wypłata @|Opłata @|Dopłata @|"
        "Przedpłata @|Prowizja @|Odsetki @|Kwota @|Przychody @|Rozchody @|Sprzedaż @|Uznanie @|Saldo @|"
        "Gotówka @|Opakowanie @|Rabat @|Narzut @|Promocja @|Premia @|Płatność @|Forma @|Środek płat. @|"
        f"Transakcja anulowana|Proszę obciążyć moje konto|Proszę uznać moje konto|Oryginał|Kopia|{_RULE}|"
        "Podpis @|Sprawdził @|Zatwierdził @",
        measured=True,
    ),
}
