"""Migrating a throwaway database without building every model again for each operation.

After an operation, Django builds afresh all the models that are connected to the changed one, which here is
all of them. An operation that only adds something reads just its own model and those that it refers to.
This halves the wait before each `rehearse`. It leans on Django's internals, so no kept database may use it.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ModelState, ProjectState
from django.db.migrations.utils import resolve_relation
from django.db.models.signals import pre_migrate
from pgtrigger.migrations import AddTrigger

_Key = tuple[str, str]
_ADDING = (
    migrations.CreateModel,
    migrations.AddField,
    migrations.AddIndex,
    migrations.AddConstraint,
    AddTrigger,
)


def _referred_to(model: ModelState) -> Iterator[_Key]:
    targets: list[Any] = [base for base in model.bases if isinstance(base, str)]
    for field in model.fields.values():
        if relation := field.remote_field:
            targets += [relation.model, getattr(relation, "through", None)]
    return (resolve_relation(target, model.app_label, model.name_lower) for target in targets if target)


def _part(state: ProjectState, key: _Key) -> ProjectState:
    """Copy one model out of the state, with all the models that it needs in order to be built."""
    models = {}
    wanted = [key]
    while wanted:
        if (key := wanted.pop()) in state.models and key not in models:
            models[key] = state.models[key].clone()
            wanted += _referred_to(models[key])
    return ProjectState(models, state.real_apps)


class _Additions(Operation):
    """Consecutive operations that only add. They give the same SQL as they would one by one."""

    def __init__(self, operations: Sequence[Any]) -> None:
        self.operations = operations

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        # Without its models, the state builds them only when a later operation asks for them.
        vars(state).pop("apps", None)
        for operation in self.operations:
            operation.state_forwards(app_label, state)

    def database_forwards(
        self,
        app_label: str,
        schema_editor: BaseDatabaseSchemaEditor,
        from_state: ProjectState,
        to_state: ProjectState,
    ) -> None:
        state = from_state.clone()
        vars(state).pop("apps", None)
        for operation in self.operations:
            key = app_label, getattr(operation, "model_name_lower", None) or operation.name_lower
            before = _part(state, key)
            operation.state_forwards(app_label, state)
            operation.database_forwards(app_label, schema_editor, before, _part(state, key))


def group_additions(plan: Sequence[tuple[migrations.Migration, bool]], **_: Any) -> None:
    """Group each run of additions in the plan that `pre_migrate` sends. All else is left to Django."""
    for migration, backwards in plan:
        if backwards or not migration.atomic:
            continue
        grouped: list[Operation] = []
        for adding, run in groupby(migration.operations, lambda one: type(one) in _ADDING):
            operations = list(run)
            grouped += [_Additions(operations)] if adding else operations
        migration.operations = grouped


def migrate_throwaway() -> None:
    portal = apps.get_app_config("portal")
    pre_migrate.connect(group_additions, sender=portal)
    try:
        call_command("migrate", verbosity=0)
    finally:
        pre_migrate.disconnect(group_additions, sender=portal)
