import pytest

from tests.warehouses.depot import Depot


@pytest.fixture
def depot(db):
    exchange = Depot()
    yield exchange
    assert exchange.audit() == []
