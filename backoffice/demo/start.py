"""The demo's part in `tillhouse up`."""

import json
import secrets
import shlex

from django.conf import settings

from backoffice.access.tokens import create_token
from backoffice.demo.chain import SHOPS, found
from backoffice.models import Role
from backoffice.running.supervisor import Child, Supervisor, tillhouse
from fiscal.models import Job, Store


def start_printers(supervisor: Supervisor) -> None:
    for shop in SHOPS:
        (shop.folder / "tty").unlink(missing_ok=True)
    supervisor.start(Child("demo's simulators", tillhouse("demo_printers"), last=True))
    supervisor.wait_for(lambda: all((shop.folder / "tty").exists() for shop in SHOPS), "the simulators", 60)
    found()


def await_first_day(supervisor: Supervisor) -> None:
    first_day = Job.objects.unfinished().filter(key__startswith="demo-", submitter="")
    supervisor.wait_for(lambda: not first_day.exists(), "the demo's first receipts", 90)


def invitation(address: str) -> list[str]:
    shop = SHOPS[0]
    token = create_token("Demo till", Role.TILL, Store.objects.filter(code=shop.code))
    body = {"lines": [{"name": "Kawa", "unit_price": "25.45", "vat": "23"}]}
    headers = (
        f"Authorization: Bearer {token}",
        f"Idempotency-Key: {secrets.token_hex(4)}",
        "Content-Type: application/json",
    )
    curl = ["curl", f"{address}/api/v1/printers/{shop.printer}/receipts/?wait=10"]
    curl += [word for header in headers for word in ("-H", header)] + ["-d", json.dumps(body)]
    return [
        "",
        "Print a receipt. The same key prints only once, so change it for another:",
        shlex.join(curl),
        "",
        f"The simulated printers' paper is in {settings.HOME / 'simulators'}/*/tape.jsonl",
    ]
