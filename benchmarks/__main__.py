"""`make bench`: every speed target as a ratio measured in this one run."""

import argparse
import os
import sys
from time import perf_counter

import django

PARTS = ("close", "queries", "pages", "rush", "notices", "import", "matcher")


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks", description=__doc__)
    parser.add_argument("--scale", type=float, default=10, help="the size of the large run; 1 leaves it out")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS, help="the parts to run")
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    django.setup()
    from benchmarks import pairing, portal_parts
    from portal.management.offline import table

    started = perf_counter()
    parts = set(options.only)
    # The matcher comes last, so that the memory a close is charged with holds nothing of CP-SAT's.
    rows = portal_parts.measure(parts, options.scale) if parts - {"matcher"} else []
    rows += pairing.measure() if "matcher" in parts else []
    verdicts = {True: "met", False: "MISSED", None: ""}
    print(table([("What", "Measured", "Target", ""), *((*row[:3], verdicts[row.met]) for row in rows)]))
    print(f"\nThis took {(perf_counter() - started) / 60:.1f} minutes.")
    sys.exit(1 if any(row.met is False for row in rows) else 0)


main()
