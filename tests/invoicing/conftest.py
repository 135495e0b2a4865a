import pytest

from tests.support.world import World, built_once

_match = built_once(lambda: World("2025-05-08 09:00").with_corn().match_corn())


@pytest.fixture
def sales(_match, db):
    """As `matched`, built once for a module. D000001 pays 699,000, retains 139,800 and is due on 05-19."""
    return _match
