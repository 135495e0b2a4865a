"""Reads tables as people save them, and names every cell that it cannot be sure of."""

from portal.files.columns import Column, Kind
from portal.files.kinds import KINDS
from portal.files.limits import MAX_BYTES
from portal.files.reading import read_file, read_records
from portal.files.results import Problem, Reading, Row

__all__ = ["KINDS", "MAX_BYTES", "Column", "Kind", "Problem", "Reading", "Row", "read_file", "read_records"]
