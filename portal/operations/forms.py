"""The console's actions: retrying a step, and moving a rehearsal's clock."""

from typing import Any

from django.urls import reverse

from portal.core import clock, steps
from portal.core.permissions import Permission
from portal.models import Step
from portal.web.actions import Action, Facts
from portal.web.fields import moment_field
from rulebook.text import Text


class Retry(Action):
    title = Text("Retry")
    done = Text("The step was tried again.")
    permission = Permission.RUN_CLOSE
    model = Step
    atomic = False

    def about(self) -> Facts:
        return [(steps.KINDS[self.target.kind].title, self.target.report or "")]

    def perform(self) -> Step:
        return steps.retry(by=self.user, step=self.target)

    def destination(self, result: Step) -> str:
        return f"{reverse('console')}?day={result.day}"


class Advance(Action):
    title = Text("Move the clock")
    done = Text("The clock has moved, and every step that fell due has been tried.")
    intro = Text("The clock only moves forward. Each step that falls due on the way runs at its own time.")
    permission = Permission.RUN_CLOSE
    atomic = False

    to = moment_field()

    def prepare_page(self) -> None:
        self.initial.setdefault("to", clock.now())

    def perform(self) -> dict[str, Any]:
        steps.advance(by=self.user, to=self.cleaned_data["to"])
        return {"now": clock.now()}

    def destination(self, result: Any) -> str:
        return reverse("console")
