"""What each release stored must open, whole, in this version."""

import gzip
import json
from datetime import timedelta

import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from portal.core import clock, integrity, steps
from portal.models import Step, User
from portal.operations import backups
from rehearsal import demo
from rehearsal.throwaway import throwaway_server
from rulebook.matching import MATCHER_VERSION, Snapshot, broken_rules, match
from tests.releases.keep import FOLDER, holdings

RELEASES = [FOLDER / name for name in ("0.1.0",)]
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
# A sentence may be reworded.
WORDING = ("title", "working", "reasons", "text")


def expected(release):
    return json.loads(gzip.decompress((release / "expected.json.gz").read_bytes()))


def within(then, now):
    """`now`, without the fields that were added since."""
    if isinstance(then, dict):
        return {key: then[key] if key in WORDING else within(then[key], now[key]) for key in then}
    return [within(*pair) for pair in zip(then, now, strict=True)] if isinstance(then, list) else now


@pytest.mark.slow
def test_its_database_migrates_passes_the_audit_and_carries_on(release, django_db_blocker):
    then = expected(release)["holdings"]
    assert all(then[f"exchange {route}"] for route in ("entries", "receipts", "deliveries", "documents"))
    with django_db_blocker.unblock(), throwaway_server():
        assert backups.restore(release / "backup.tar.gz") > 0
        assert within(then, holdings()) == then and integrity.problems() == []
        staff = User.objects.get(username="exchange")
        assert PBKDF2PasswordHasher().verify(demo.PASSWORD, staff.password)
        steps.advance(by=staff, to=clock.now() + timedelta(days=4))
        assert not Step.objects.filter(state="failed") and integrity.problems() == []
        assert len(holdings()["exchange entries"]) > len(then["exchange entries"])


def test_its_snapshots_replay(release):
    then = expected(release)
    assert len(then["matches"]) > 3
    for number, matches in then["matches"].items():
        snapshot = Snapshot.from_json(json.loads((release / f"snapshot-{number}.json").read_text()))
        if then["matcher_version"] == MATCHER_VERSION:
            assert within(matches, [one.to_json() for one in match(snapshot).matches]) == matches
        else:
            assert broken_rules(snapshot, matches) == []
