"""The pages about `devices` say what the code does, and their examples run."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from devices import connect, driver_names, get_driver
from devices.reference import pages
from devices.registry import get_simulator
from devices.simulators import control
from devices.simulators.bench import Bench
from devices.simulators.faults import Fault, Kind
from devices.simulators.server import SimulatorServer
from devices.simulators.storage import read_tape

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def printed(folder):
    return [(entry["kind"], entry["total"]) for entry in read_tape(folder)]


@pytest.fixture
def url(tmp_path):
    with SimulatorServer() as server:
        yield server.add(get_simulator("datecs"), tmp_path, tcp=0)


@pytest.fixture
def with_plugin(tmp_path):
    """The example plugin on the path, with the metadata that installing it would write, and a broken one."""
    folder = shutil.copytree(DOCS / "acme", tmp_path / "plugin", ignore=shutil.ignore_patterns("__pycache__"))
    groups = tomllib.loads(page("acme/pyproject.toml"))["project"]["entry-points"]
    assert groups == tomllib.loads(blocks("plugins.md", "toml")[0])["project"]["entry-points"]
    groups["tillhouse.drivers"] |= {"absent": "acme_absent:Driver", "abacus": "acme_driver:COMMANDS"}
    metadata = folder / "tillhouse_acme-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: tillhouse-acme\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in entries.items())
            for group, entries in groups.items()
        )
    )
    environment = {"PYTHONPATH": str(folder), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    return {"cwd": folder, "env": os.environ | environment}


def test_the_generated_pages_are_fresh():
    fresh = pages([get_driver(name) for name in driver_names()])
    held = {path.relative_to(DOCS).as_posix() for path in DOCS.glob("commands/*.md")}
    stale = [
        path for path in held | set(fresh) if not (DOCS / path).exists() or page(path) != fresh.get(path)
    ]
    assert not stale, "run: python -m devices.reference docs"


def test_the_generator_writes_every_command_and_keeps_its_tables_whole(tmp_path):
    python("-m", "devices.reference", tmp_path)
    for name in driver_names():
        text = (tmp_path / "commands" / f"{name}.md").read_text("utf-8")
        assert re.findall("^### `(.*)`", text, re.MULTILINE) == list(get_driver(name).commands)
        for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
            assert len({len(re.findall(r"(?<!\\)\|", row)) for row in table.splitlines()}) == 1, table


def test_every_fault_has_a_row():
    faults = page("simulators.md").partition("## Faults")[2]
    assert sorted(re.findall(r"^\| `(\w+)`", faults, re.MULTILINE)) == sorted(Kind)


@pytest.mark.parametrize("name", driver_names())
def test_a_new_simulator_has_the_rates_on_the_page(name):
    [listed] = re.findall(rf"^\|[^|]*`{name}`.*\| (.*) \|$", page("simulators.md"), re.MULTILINE)
    rates = [group.rate for group in connect(name, Bench(get_simulator(name)).open()).groups]
    assert ", ".join(rates).startswith(listed)


def test_the_ten_line_script_prints_a_receipt_and_closes_the_day(url, tmp_path):
    script = blocks("library.md", "python")[0]
    assert len(script.splitlines()) <= 10
    assert python("-c", script, url) == "receipt 1 for 6.80, Z-report 1 for 6.80\n"
    assert printed(tmp_path) == [("receipt", "6.80"), ("z_report", "6.80")]


def test_the_durable_script_prints_once_though_it_is_killed_after_the_payment(url, tmp_path):
    script = blocks("library.md", "python")[1]
    arguments = ["-c", script, url, str(tmp_path / "orders.sqlite3")]
    counting = f"{script}print(sum(each.direction == 'sent' for each in printer.trace.take()))"
    python(*arguments, 1)
    frames = int(python("-c", counting, *arguments[2:], 2).split()[-1])
    # The first cut leaves it in doubt. The others keep it there until it is killed.
    for _ in range(30):
        control.inject(tmp_path, Fault(Kind.CUT_AFTER, frame=frames - 1))
    with subprocess.Popen([sys.executable, *arguments, "3"], stderr=subprocess.PIPE, text=True) as process:
        complaint = process.stderr.readline()
        process.kill()
    assert "link failed" in complaint
    assert len(printed(tmp_path)) == 2
    control.clear(tmp_path)
    assert [python(*arguments, 3) for _ in range(2)] == ["order 3 is receipt 3\n"] * 2
    assert printed(tmp_path) == [("receipt", "3.20")] * 3


def test_the_registry_finds_a_plugin_and_a_broken_one_stops_no_other(with_plugin):
    script = """
from devices import Unsupported, get_driver
from devices.probe import probe_link
from devices.registry import get_simulator
from devices.simulators.bench import Bench

for name in ("acme", "eltrade"):
    bench = Bench(get_simulator(name))
    print(probe_link(lambda baud: bench.open(), [9600]).driver)
for name in ("absent", "abacus"):
    try:
        get_driver(name)
    except Unsupported as error:
        print(error)
"""
    acme, eltrade, absent, abacus = python("-c", script, **with_plugin).splitlines()
    assert (acme, eltrade) == ("acme", "eltrade")
    assert "No module named 'acme_absent'" in absent
    assert "acme_driver:COMMANDS is not a subclass of Driver" in abacus


def test_the_example_plugin_passes_the_conformance_suite(with_plugin):
    # The built-in families spend the time on the longest cases.
    quick = "not (random or any_text or (no_fault and (refund or new_link or three_payments or cash)))"
    report = python("-m", "pytest", "-v", "-p", "no:cacheprovider", "-k", quick, **with_plugin)
    assert "test_no_fault_at_any_frame_prints_twice_or_loses_a_document[receipt] PASSED" in report


def test_the_library_never_imports_django():
    script = """
import importlib, pkgutil, sys, devices
for module in pkgutil.walk_packages(devices.__path__, "devices."):
    if not module.name.startswith("devices.conformance."):
        importlib.import_module(module.name)
print(*sys.modules)
"""
    modules = set(python("-c", script).split())
    assert {"devices.drivers.datecs", "devices.simulators.server"} <= modules
    assert not modules & {"django", "celery", "rest_framework", "fiscal", "backoffice"}
