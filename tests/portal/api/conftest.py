import time

import pytest


@pytest.fixture
def within_one_minute():
    if (second := time.time() % 60) > 57:
        time.sleep(60 - second)
