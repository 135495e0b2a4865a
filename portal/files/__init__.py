"""Reads tables as people save them, and names every cell that it cannot be sure of."""

from portal.files.columns import KINDS, Column, Kind, register
from portal.files.kinds import POSITIONS, QUOTES
from portal.files.limits import MAX_BYTES
from portal.files.reading import measure, read_file, read_records
from portal.files.reference_kinds import CLIENTS, HOLIDAYS
from portal.files.results import Problem, Reading, Row, Unreadable

__all__ = [
    "KINDS",
    "MAX_BYTES",
    "Column",
    "Kind",
    "Problem",
    "Reading",
    "Row",
    "Unreadable",
    "measure",
    "read_file",
    "read_records",
    "register",
]

register(POSITIONS, QUOTES, CLIENTS, HOLIDAYS)
