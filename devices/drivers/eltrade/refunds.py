"""Whether a refund was fiscalised. The day's totals leave refunds out, so other registers must agree."""

from decimal import Decimal

from devices.driver.documents import difference
from devices.money import ZERO
from devices.readings import OpenReceipt, Snapshot
from devices.receipt import Method, Receipt
from devices.script import Verdict


def last_receipt(shown: OpenReceipt) -> dict[str, str]:
    """What 4Ch tells of the last receipt, for a snapshot's memo."""
    return {"amount": f"{shown.amount:.2f}", "paid": f"{shown.paid or ZERO:.2f}"}


def refund_verdict(receipt: Receipt, before: Snapshot, may_have_paid: bool, now: Snapshot) -> Verdict:
    if now.documents == before.documents:
        return Verdict.NOT_DONE
    if difference(before.gross, now.gross) or now.cash is None or before.cash is None:
        return Verdict.UNKNOWN  # A sale since then has overwritten the last receipt's figures.
    opened = (now.receipts or 0) - (before.receipts or 0)
    paid_out = _drawer(before) - _drawer(now)
    untouched = not paid_out and not difference(before.payments, now.payments)
    if untouched and opened <= 1 and now.memo["paid"] == "0.00":
        return Verdict.NOT_DONE  # The last receipt was cancelled.
    if untouched and not may_have_paid and now.memo == before.memo:
        return Verdict.NOT_DONE  # Whatever was printed, we sent no payment and nobody else did.
    # Opening ours wiped the last receipt's payments, so these are not those of an equal refund before it.
    ours = now.memo == last_receipt(OpenReceipt(receipt.total, paid=receipt.total))
    cash = sum((payment.amount for payment in receipt.tenders if payment.method == Method.CASH), ZERO)
    done = may_have_paid and ours and opened <= 1 and paid_out == cash
    return Verdict.DONE if done else Verdict.UNKNOWN


def _drawer(snapshot: Snapshot) -> Decimal:
    """The cash that receipts and refunds have left."""
    return (snapshot.cash or ZERO) - (snapshot.cash_in or ZERO) + (snapshot.cash_out or ZERO)
