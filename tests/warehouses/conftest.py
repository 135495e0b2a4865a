import pytest

from tests.support.depot import Depot


@pytest.fixture
def depot(db):
    exchange = Depot()
    yield exchange
    assert exchange.audit() == []
