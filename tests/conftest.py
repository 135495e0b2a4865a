import os
from pathlib import Path

import hypothesis
import pytest
from django.conf import settings

from tests.support import migrated, remembering
from tests.support.world import World

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("JIAOGE_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The longest tests start first, so that no worker is left with one when the others have finished."""
    turns = {"drills": -2, "operations": -1, "rehearsal": -1, "rulebook": 1}
    items.sort(key=lambda item: turns.get(item.path.parent.name, 0))


@pytest.fixture(autouse=True)
def _remembered_steps(request, monkeypatch):
    """A test takes each step itself if it commits, watches what the code does on the way, or has altered it."""
    commits = any(mark.kwargs.get("transaction") for mark in request.node.iter_markers("django_db"))
    fixtures = {"transactional_db", "live_server", "settings", "caplog", "mailoutbox"} & {
        *request.fixturenames
    }
    remembering.objections.append(lambda: commits or fixtures or any(vars(monkeypatch).values()))
    yield
    remembering.objections.pop()


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment):
    """Replaces pytest-django's own, which would migrate. This process has a server to itself."""
    migrated.copy_to(settings.DATA_DIR)


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).resolve().parents[2] / "shared/data"
    if not folder.is_dir():
        pytest.skip("the exchanges' own data is not in ../shared/data")
    return folder


@pytest.fixture
def world(db):
    """An exchange with three members and no business yet, on the morning of a rolling day."""
    return World("2025-05-08 09:00")


@pytest.fixture
def corn(world):
    return world.with_corn()


@pytest.fixture
def matched(corn):
    """D000001 (30 lots at W1, 699,000) and D000002 (20 lots at W2, 462,000), the morning after their match."""
    return corn.match_corn()
