"""What a run came to, in a form that two runs can be compared by.

A rolled-back step leaves gaps in the sequences, so the same delivery can be D000003 in one run and D000007 in
another. Each table's rows are therefore renumbered 1, 2, 3 in the order of their keys, and so is every foreign
key and every number within a text. The order of the rows still counts.
"""

import json
import re
from itertools import zip_longest

from django.apps import apps
from django.db import models

from portal.models import AuditEvent, Book, Contract, Document, Position, Todo

# A document's token is random and is printed in its PDF. The two times record when the work was really done.
NOT_COMPARED = {Document: {"token", "sha256", "issued_at"}, AuditEvent: {"at"}}


def _tables():
    labels = ("delivery", "warehouses", "invoicing")
    business = [model for label in labels for model in apps.get_app_config(label).get_models()]
    return [*business, Contract, Book, Position, Document, Todo, AuditEvent]


def _rows(model):
    rows = model._base_manager.order_by("pk")
    # Only one of the runs may have had staff to move its clock.
    return list(rows.exclude(action="clock_moved") if model is AuditEvent else rows)


def _plain(value):
    return value.to_json() if hasattr(value, "to_json") else str(value)


def outcome():
    """The rows of each table, as text."""
    tables = {model: _rows(model) for model in _tables()}
    ranks = {
        model: {row.pk: rank for rank, row in enumerate(rows, 1)}
        for model, rows in tables.items()
        if isinstance(model._meta.pk, models.AutoField)
    }
    numbers = {
        model.number_of(key): model.number_of(rank)
        for model in ranks
        if getattr(model, "prefix", "")
        for key, rank in ranks[model].items()
    }

    def canonical(row):
        values = {}
        for field in row._meta.concrete_fields:
            if field.name not in NOT_COMPARED.get(type(row), ()):
                value = getattr(row, field.attname)
                keys = ranks.get(field.related_model or (field.primary_key and type(row)))
                values[field.name] = keys[value] if keys and value else value
        text = json.dumps(values, default=_plain, ensure_ascii=False, sort_keys=True)
        return re.sub(r"\b[A-Z]{1,2}\d{6}\b", lambda number: numbers.get(number[0], number[0]), text)

    return {model.__name__: list(map(canonical, rows)) for model, rows in tables.items()}


def differences(expected, found):
    """The first pair of rows that differ, for each table that has one."""
    return {
        name: next(pair for pair in zip_longest(rows, found[name]) if pair[0] != pair[1])
        for name, rows in expected.items()
        if rows != found[name]
    }
