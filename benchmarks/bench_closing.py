"""Z-reports that take 3 s each, on a whole fleet at once."""

import time

from benchmarks.figures import Figure
from benchmarks.fleet import PACED, Fleet, at_once, new_installation


def close(fleet, members):
    at_once(lambda member: fleet.submit(member, "receipts", member.sale(1)), members)
    fleet.settle()
    began = time.perf_counter()
    at_once(lambda member: fleet.submit(member, "z-reports"), members)
    fleet.drain()
    return time.perf_counter() - began


def run(quick):
    count = 20 if quick else 500
    with new_installation() as installation:
        fleet = Fleet(installation)
        first, *members = fleet.add(count + 1, *PACED, "--z-report-ms", 3000)
        _, one = (close(fleet, [first]) for _ in range(2))
        first_day, many = (close(fleet, members) for _ in range(2))
        assert all(len(member.tape("z_report")) == 2 for member in members)
    yield Figure(
        f"Z-reports on {count} printers over one printer's",
        many / one,
        6,
        method=f"{many:.1f} s and {one:.1f} s; their first close took {first_day:.1f} s",
    )
