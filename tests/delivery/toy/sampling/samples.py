"""The buyer's answer to a sample, and the step that counts the answers still awaited."""

from operator import attrgetter
from typing import Annotated

from django import forms

from delivery.core.schedule import MORNING
from delivery.models import Delivery
from portal.core import steps, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.models import Todo
from rulebook.text import Text

SAMPLES = Workflow(Delivery, permission=Permission.DECLARE, exchange=attrgetter("contract.exchange_id"))


def awaited():
    return Todo.objects.filter(kind="sample", state=Todo.State.OPEN)


def has_no_sample(delivery):
    return not awaited().filter(subject=delivery.number).exists()


@SAMPLES.transition(
    "accept-sample",
    Text("Accept the sample"),
    done=Text("The sample is accepted."),
    actors="buyer_member",
    unless={has_no_sample: Text("No sample awaits an answer.")},
    route="accept-sample",
)
def accept(delivery: Delivery, act: Act, *, seal: Annotated[int, forms.IntegerField(label="Seal")]) -> None:
    todos.close("sample", [delivery.number])


def count(exchange, rulebook, day):
    return Text("Samples awaited: {count}.", count=awaited().filter(exchange=exchange).count())


steps.register(steps.StepKind("samples", Text("Count the samples"), MORNING, 5, count))
