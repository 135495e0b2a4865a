"""`make bench`: every speed target as a ratio measured in this one run."""

import argparse
import os
import sys

import django


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks", description=__doc__)
    parser.add_argument("--scale", type=float, default=10, help="the size of the large run; 1 leaves it out")
    parser.add_argument("--only", choices=["close", "matcher"])
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    django.setup()
    from benchmarks import close, pairing
    from portal.management.offline import table

    # The close comes first, so that the memory it is charged with holds nothing of CP-SAT's.
    rows = [] if options.only == "matcher" else close.measure(options.scale)
    rows += [] if options.only == "close" else pairing.measure()
    print(
        table(
            [("What", "Measured", "Target", ""), *((*row[:3], "met" if row[3] else "MISSED") for row in rows)]
        )
    )
    sys.exit(0 if all(row[3] for row in rows) else 1)


main()
