import pytest

from tests.support.world import S1, World

pytestmark = pytest.mark.slow


def test_a_file_stays_chosen_when_its_kind_is_chosen_and_a_stale_preview_is_made_afresh(desk):
    world = World("2025-05-08 09:00")
    staff = desk("DCE").go("Files").follow("Load a file")
    staff.page.get_by_label("File", exact=True).set_input_files(
        {"name": "table.csv", "mimeType": "text/csv", "buffer": f"code,name,kind\n{S1},甲,domestic".encode()}
    )
    staff.choose("Kind", "positions").sees("Positions at the close of").choose("Kind", "clients")
    staff.sees("200,000 rows").press("Check the file").sees("Clients · table.csv").sees("New")
    world.account(S1)
    staff.press("Load the file").sees("This preview is out of date").press("Check the file again")
    staff.sees("Replaces what was loaded").press("Load the file").sees("loaded at")
