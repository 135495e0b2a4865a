"""A scenario with any fault gives a result or a message, and one that is too long is refused before it is played."""

import copy
import json
import os
import random
import subprocess
import sys

import pytest
import yaml
from django.db import transaction

from rehearsal.player import play
from rehearsal.scenario import read_scenario
from rulebook.errors import Refusal
from tests.support.world import EXAMPLES
from warehouses.models import Designation

START = "start: 2025-05-08 09:00\n"
STORIES = sorted(EXAMPLES.glob("*.yaml"))
# Raise it for a long search.
SEEDS = range(int(os.environ.get("JIAOGE_FUZZ_EXAMPLES", 2)))
ODD_VALUES = [
    *(
        "",
        " ",
        "-1",
        "0",
        "1e999",
        "NaN",
        "9" * 40,
        "0.0000001",
        "x" * 300,
        "仓单",
        "😀",
        "{x}",
        "%s",
        "a\nb",
    ),
    *("9999-12-31", "9999-12-31 23:59", "0001-01-01", "0001-01-01 00:00+14:00", "2025-02-30", "2099-12-31"),
    *(
        "$a.b",
        "../..",
        "?%ff=%00",
        "exchange",
        "DCE",
        "ZCE",
        "0001",
        "c",
        "SR",
        "c9912",
        "SR001",
        True,
        False,
    ),
    *([], {}, ["x"], [["x"]], [{}], {"a": "b"}, {"a": {"b": ["c"]}}, [{"a": "b"}]),
]
ODD_BYTES = [
    *(
        rb'"\0"',
        rb'"\ud800"',
        rb'"\U99999999"',
        rb'"\UFFFFFFFF"',
        rb'"\q"',
        rb'"\x',
        b"\0",
        b"\xff",
        b"\xed\xa0\x80",
    ),
    *(
        b"&a ",
        b"*a ",
        b"<<: ",
        b"? ",
        b"!!python/object ",
        b"!%ff ",
        b"[" * 50,
        b"{",
        b"\n---\n",
        b"\t",
        b": ",
    ),
]


@pytest.fixture
def written(tmp_path):
    def write(content):
        path = tmp_path / "scenario.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def multiplied(first, levels, pattern="[{}]"):
    """Each level names the one before it seven times."""
    lines = [f"  - &n{n} " + pattern.format(", ".join([f"*n{n - 1}"] * 7)) for n in range(1, levels + 1)]
    return "\n".join([START + "title:", f"  - &n0 {first}", *lines])


FAULTS = {
    "lists of aliases": (multiplied("x", 12), r"title\[7\]\[0\], line 10: .*aliases.*250,000 values"),
    "merges of aliases": (multiplied("{a: b}", 9, "{{<<: [{}]}}"), "aliases.*250,000 values"),
    "long text by alias": (multiplied("x" * 5000, 4), "aliases.*8 MB"),
    "own alias": (START + "title: &loop [*loop]", r"title\[0\], line 2: .*\*loop"),
    "deep": (START + "title: " + "[" * 5000, "line 2: .*20 levels"),
    "deep by alias": (
        START + "title: [&a " + "[" * 15 + "]" * 15 + ", " + "[" * 15 + "*a" + "]" * 16,
        "20 levels",
    ),
    "large": (START + "#" * 8 * 2**20, "larger than 8 MB"),
    "many steps": (START + "steps: [&s {}" + ", *s" * 10_000 + "]", "10,000 steps, and this has 10,001"),
    "long": (START + "end: 2031-05-08 09:00", "end: .*1,830 days.* 2,191 days"),
    "late step": (START + "steps: [{}, {at: 2045-01-01 09:00}]", r"steps\[1\].at: .*1,830 days"),
    "last year": ("start: 9999-12-31 23:00", "start: .*2000 to 2099, not 9999"),
    "first year": ("start: 0001-01-01 09:00", "start: .*2000 to 2099, not 1"),
    "before all time": ("start: 0001-01-01 00:00+14:00", "start must be a time"),
    "beyond Unicode": (START + r'title: "\U00110000"', "line 2 is out of range"),
    "far beyond Unicode": (START + r'title: "\UFFFFFFFF"', "line 2 is out of range"),
    "unknown escape": (START + r'title: "\q"', "unknown escape.*line 2"),
    "surrogate": (START + r'brands: [{name: "\ud800"}]', r"brands\[0\].name, line 2: .*half of a character"),
    "NUL in a key": (START + r'brands: [{"\0": a}]', r"brands\[0\], line 2: .*NUL"),
    "raw NUL": (START + "\0", r"Character 25 is the control character U\+0000"),
    "list as a key": (START + "[a]: b", "line 2: A key must be text"),
    "merge of text": (START + "<<: a", "merges named fields"),
    "two documents": (START + "---\n" + START, "line 3: .*one scenario"),
    "GBK": ((START + "title: 交割").encode("gbk"), "not UTF-8"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_place_before_a_database_is_needed(written, fault):
    content, message = FAULTS[fault]
    with pytest.raises(Refusal, match=message):
        read_scenario(written(content))


def test_a_scenario_at_the_limits_is_read(written):
    # Five years with one leap day are 1,826 days.
    scenario = read_scenario(written(START + "end: 2030-05-12 09:00\nsteps: [&s {}" + ", *s" * 9_999 + "]"))
    assert len(scenario.rows("steps")) == 10_000


def test_anchors_and_merges_are_read_as_yaml_defines_them(written):
    text = """title:
      - &a {code: 0001, name: first, bonded: true}
      - &b {name: second, kind: "true", rare: "\\ud840\\udc00"}
      - {code: 0002, <<: [*a, *b]}
      - *a
    """
    first, _, merged, again = read_scenario(written(START + text)).data["title"]
    assert first == again == {"code": "0001", "name": "first", "bonded": True}
    assert merged == {"code": "0002", "name": "first", "bonded": True, "kind": "true", "rare": "\U00020000"}


STEP = "steps: [{user: exchange, %s}]"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("brands: [{code: B, product: v, name: [a]}]", r"brands\[0\].name: Give a single value"),
        ("standards: [{product: c, minimum: {a: b}}]", r"standards\[0\].minimum: Give a single value"),
        ("places: [{premiums: {true: 1}}]", r"places\[0\]: .*true"),
        ("contracts: [{code: c2505, last_trading_day: 9999-12-31}]", r"contracts\[0\]: .*not 9999"),
        ("quotes: [{file: .}]", r"quotes\[0\]: .*not an ordinary file"),
        (STEP % "post: uploads/, file: scenario.yaml, data: {kind: {a: b}}", r"steps\[0\]: .*single values"),
        (STEP % f"post: uploads/, scan: {'x' * 10_001}", r"steps\[0\]: .*10,000 characters"),
        ("end: 2025-05-07 09:00", "end: The clock moves forward only"),
    ],
    ids=range(8),
)
def test_a_fault_that_shows_in_play_is_named_with_its_place(db, written, text, message):
    with pytest.raises(Refusal, match=message):
        play(written(START + text))


def test_a_limit_that_is_left_empty_is_no_limit(db, written):
    place = (
        "{code: W, name: W, operator: WH, premiums: {c: 0}, limits: {c: {capacity_lots: , load_in_cap: 5}}}"
    )
    play(written(START + f"warehouses: [{{code: WH, name: WH}}]\nplaces: [{place}]"))
    assert Designation.objects.values_list("capacity_lots", "load_in_cap").get() == (None, 5)


@pytest.mark.slow
def test_the_command_answers_each_bad_file_with_one_line_of_json(tmp_path):
    paths = []
    for index, (content, _) in enumerate(FAULTS.values()):
        paths.append(tmp_path / f"{index}.yaml")
        paths[-1].write_bytes(content if isinstance(content, bytes) else content.encode())
    # A good file gets as far as looking for PostgreSQL.
    paths += [tmp_path, tmp_path / "missing.yaml", STORIES[0]]
    done = subprocess.run(
        [sys.executable, EXAMPLES.parent / "manage.py", "rehearse", "--json", *paths],
        env=os.environ | {"JIAOGE_POSTGRES_BIN": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, done.stderr) == (1, "")
    assert [[list(error) for error in answer["errors"]] for answer in answers] == [[["message"]]] * len(paths)
    assert "PostgreSQL 15 or later is not installed" in answers[-1]["errors"][0]["message"]


@pytest.mark.slow
@pytest.mark.parametrize("story", STORIES, ids=lambda path: path.stem)
def test_damaged_text_is_read_or_refused(written, story):
    chance, refused = random.Random(story.stem), 0
    for _ in range(5 * len(SEEDS)):
        content = bytearray(story.read_bytes())
        for _ in range(chance.randint(1, 3)):
            at = chance.choice(
                [chance.randrange(len(content)), content.find(b": ", chance.randrange(2000)) + 2]
            )
            content[at : at + chance.choice([0, 0, 1, 40])] = chance.choice(ODD_BYTES)
        try:
            read_scenario(written(bytes(content)))
        except Refusal as refusal:
            assert str(refusal).encode()
            refused += 1
    assert refused


def slots(value):
    """Each (container, key) of a scenario."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


@pytest.mark.slow
@pytest.mark.parametrize("story", STORIES, ids=lambda path: path.stem)
def test_damaged_values_are_played_or_refused(db, written, story):
    good = read_scenario(story).data
    for seed in SEEDS:
        chance, scenario = random.Random(f"{story.stem} {seed}"), copy.deepcopy(good)
        # To keep it quick, the story stops soon after its first few steps.
        del scenario["steps"][chance.randint(1, 2 + seed) :]
        scenario.pop("end", None)
        container, key = chance.choice(list(slots(scenario)))
        container[key] = chance.choice(ODD_VALUES)
        with transaction.atomic():
            try:
                play(written(yaml.safe_dump(scenario, allow_unicode=True, sort_keys=False)))
            except Refusal as refusal:
                assert str(refusal).encode(), (seed, key)
            transaction.set_rollback(True)
