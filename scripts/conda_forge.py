"""Installs conda-forge's packages into a folder. The arguments are that folder, a cache folder and the packages."""

import asyncio
import signal
import sys
from pathlib import Path

from rattler import Client, Gateway, VirtualPackage, install, solve
from rattler.networking import RetryMiddleware


async def download(folder: Path, cache: Path, packages: list[str]) -> None:
    client = Client([RetryMiddleware(3)])
    gateway = Gateway(cache_dir=cache / "index", client=client)
    records = await solve(["conda-forge"], packages, gateway, virtual_packages=VirtualPackage.detect())
    print(
        f"{len(records)} packages, {sum(record.size or 0 for record in records) // 10**6} MB in all.",
        flush=True,
    )
    await install(records, folder, cache / "packages", client=client, show_progress=sys.stderr.isatty())


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        asyncio.run(download(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
    except Exception as error:
        # The errors of rattler have no base class of their own.
        sys.exit(f"conda-forge: {error}")
