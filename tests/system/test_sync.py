"""A sync that starts by itself, on real processes."""

import signal

from tests.support.installation import Installation, eventually

PLUS = 60


def test_a_sync_survives_a_power_cut_and_a_killed_worker_and_lets_a_receipt_pass(tmp_path):
    with Installation(tmp_path, TILLHOUSE_LEASE_SECONDS="5") as running:
        running.up()
        printer = running.add_printer("datecs", tcp=0, baud=9600, site="shop")
        for n in range(1, PLUS + 1):
            running.post(
                "plus/", {"country": "BG", "number": n, "name": f"Item {n}", "price": n, "vat": "20"}
            )

        def state():
            return running.get("sync-states/")["results"][0]

        def done():
            return (state()["progress"] or {}).get("done", 0)

        worker = running.start("worker", "--site", "shop")
        eventually(done, 120, "the first slice")
        worker.stop(signal.SIGKILL)
        reached, job = done(), state()["job"]
        assert reached < PLUS

        running.start("worker", "--site", "shop")
        eventually(lambda: done() > reached, 120, "the next worker")
        running.finish(printer, "receipts", {"lines": [{"plu": 1}, {"plu": PLUS}]})
        assert state()["status"] == "syncing"
        printer.inject("power_cut", seconds=3)
        assert running.get(f"jobs/{job}/?wait=90")["state"] == "succeeded"

        result = running.finish(printer, "sync")["result"]
        assert (result["plus"], result["sent"], result["problems"]) == (PLUS, 0, [])
        audit = running.finish(printer, "sync/audit")["result"]
        assert (audit["done"], audit["findings"]) == (PLUS, [])
        assert [each["total"] for each in printer.tape("receipt")] == [f"{PLUS + 1}.00"]
