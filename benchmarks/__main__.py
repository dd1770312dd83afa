"""Runs each `bench_*.py`, in a process of its own. Such a module has `run(quick)`, which yields Figures."""

import argparse
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

NAMES = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)}; all if none is given")
    parser.add_argument("--quick", action="store_true", help="small sizes, only to see that it runs")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"there is no benchmark {unknown.pop()}")
    if len(options.names) != 1:
        command = [sys.executable, "-m", "benchmarks", *["--quick"] * options.quick]
        return max(subprocess.call([*command, name]) != 0 for name in options.names or NAMES)
    # Each benchmark makes a database of its own on this server, and drops it.
    os.environ.setdefault("TEST_DATABASE_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
    os.environ.setdefault("TEST_REDIS_URL", "redis://127.0.0.1:6379/0")
    missed = False
    for figure in import_module(f"benchmarks.bench_{options.names[0]}").run(options.quick):
        print(figure, flush=True)
        missed |= not figure.met
    return missed and not options.quick


if __name__ == "__main__":
    sys.exit(main())
