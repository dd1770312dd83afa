"""`up` with more than one worker process."""

from concurrent.futures import ThreadPoolExecutor

from tests.support.installation import descendants, eventually


def test_two_workers_print_each_receipt_once(installation):
    process = installation.up(TILLHOUSE_WORKERS="2")
    commands = descendants(process.popen.pid).values()
    assert sum(command.endswith("backoffice worker") for command in commands) == 2
    eventually(lambda: len(installation.query("SELECT 1 FROM fiscal_heartbeat")) == 2, what="both workers")
    printers = [installation.add_printer("datecs", f"till-{number}", tcp=0) for number in range(4)]
    with ThreadPoolExecutor(8) as tills:
        list(
            tills.map(lambda printer: installation.finish(printer, "receipts", printer.sale()), printers * 3)
        )
    assert [len(printer.tape("receipt")) for printer in printers] == [3] * 4
    installation.run("journal", "verify")
