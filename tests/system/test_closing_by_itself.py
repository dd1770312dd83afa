from tests.support.installation import eventually
from tests.support.receivers import mail_server, web_server


def test_the_real_scheduler_closes_polls_and_tells_of_what_it_finds(installation):
    with web_server() as web, mail_server() as mail:
        installation.up(EMAIL_URL=f"smtp://{mail.address}", TILLHOUSE_POLL_SECONDS="2")
        installation.post("webhooks/", {"name": "ERP", "url": f"http://{web.address}/", "jobs": True})
        installation.post("alert-recipients/", {"email": "hq@shop.example"})
        printer = installation.add_printer("datecs", tcp=0)
        installation.finish(printer, "receipts", printer.sale())
        printer.inject("keypad_sale")
        printer.inject("paper_low")
        store = installation.get(f"printers/{printer.code}/")["store"]
        installation.post("schedules/", {"store": store, "closes_at": "22:00"})
        # As if both had been there for years, so that the last closure is due.
        with installation.database() as database:
            database.execute("UPDATE fiscal_schedule SET since = '2020-01-01 00:00:00'")
            database.execute("UPDATE fiscal_openday SET in_service_since = '2020-01-01 00:00:00'")

        def announced():
            return {(each.event["type"], each.event["data"]["kind"]) for each in web.received}

        expected = {("job.finished", kind) for kind in ("receipt", "z_report", "archive_journal")}
        expected |= {("alert.opened", "mismatch"), ("alert.opened", "paper")}
        eventually(lambda: announced() >= expected and len(mail.received) >= 2, 120, "the messages")
    assert "health_poll" not in {kind for _, kind in announced()}
    assert [each["total"] for each in printer.tape("z_report")] == ["11.99"]
    assert [each["difference"] for each in installation.get("closures/")["results"]] == ["1.99"]
