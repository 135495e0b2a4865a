"""Each kind of inspected case has exactly one function that takes its reports."""

from datetime import date

import pytest
from django.core.exceptions import ImproperlyConfigured

from warehouses.inspection import inspections
from warehouses.models import Inspection, LoadIn, Paper


def test_a_second_owner_is_refused():
    with pytest.raises(ImproperlyConfigured, match="Two functions take the reports on a LoadIn"):
        inspections.on_report(LoadIn)(lambda load_in, report, filing: None)


def test_no_inspection_is_ordered_for_a_case_that_would_not_take_its_report():
    with pytest.raises(ImproperlyConfigured, match="No function takes the reports"):
        inspections.order(None, Paper(pk=1), None, None, Inspection.Purpose.LOAD_IN, 1, date(2024, 5, 6))
