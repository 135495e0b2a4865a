"""Only `make fuzz` runs this. In the demo, windows are open and cases are half-way, so services go further."""

from pathlib import Path

import rehearsal
from rehearsal.player import play
from tests.support.fuzzing import fuzz
from tests.support.world import PASSWORD


def test_schemathesis_finds_no_server_error_in_the_demo(db):
    play(Path(rehearsal.__file__).with_name("demo.yaml"), password=PASSWORD)
    outcome = fuzz(lambda family: True)
    assert outcome.errors == {} and outcome.statuses[201]
