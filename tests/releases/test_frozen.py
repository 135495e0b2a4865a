"""A release's fixtures and migrations are never edited. `<version>.sha256` lists them as they were released."""

from hashlib import sha256

import pytest

from tests.releases.keep import FOLDER

ROOT = FOLDER.parents[1]
RELEASES = sorted(path.parent for path in FOLDER.glob("*/backup.tar.gz"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_its_fixtures_and_migrations_are_as_they_were_released(release):
    lines = (FOLDER / f"{release.name}.sha256").read_text().splitlines()
    released = {ROOT / name: digest for digest, name in map(str.split, lines)}
    assert set(release.iterdir()) <= set(released)
    assert {path: sha256(path.read_bytes()).hexdigest() for path in released} == released
