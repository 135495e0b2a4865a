"""Firms at work: they follow their to-dos, and press the buttons of their cases."""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from functools import cache
from random import Random
from typing import Any

from delivery.models import Delivery
from portal.core import hours, transitions
from portal.models import Todo, User
from portal.web.cases import PAGES
from portal.web.transitions import buttons
from rehearsal.simulation import routes
from rehearsal.simulation.calls import Api, Request
from rehearsal.simulation.filling import Filler
from rehearsal.simulation.mistakes import Mistakes
from rehearsal.simulation.routes import Button

# What carries a case forward, in the usual order. Any other button objects, undoes or digresses.
_FORWARD = """accept accept-agreement agree answer assign investigate site-confirm notice call file-form confirm-form
    book code arrive ready add-paper verify-brand sample inspect load weigh seal report finish draw-up confirm-weight
    accept-quality declare issue-list cleared sign notify letter-received render apply approve confirm details invoices
    invoice issue pay prove choose enter order test replace charge decide uphold rule-on-brand confirm-remedy postpone
    release lift""".split()  # noqa: SIM905
# How many times in a case, where that is more than once.
_REPEATED = {"add-paper": 4, "code": 2, "confirm": 2, "prove": 2, "sign": 2, "inspect": 2}
# The chance of any other button when it first appears, and in each session after that.
_AT_FIRST = 0.07
_LATER = 0.003
# A firm stops looking at a case in which it has done nothing for so long.
_PATIENCE = timedelta(days=14)


@cache
def _cases_with_actions() -> list[Any]:
    models = dict.fromkeys(action.model for action in routes.actions())
    return [model for model in models if hasattr(model, "section")]


class Firms:
    def __init__(self, api: Api, random: Random) -> None:
        self.api = api
        self.random = random
        self.mistakes = Mistakes(api, random)
        self.pressed: Counter[tuple[str, Button]] = Counter()
        self.seen: set[tuple[str, Button]] = set()
        # How often each button of a case has been refused since the case last moved, and when last.
        self.refused: dict[str, dict[tuple[str, Button], tuple[int, datetime]]] = defaultdict(dict)
        self.touched: dict[str, date] = {}
        self.forgotten: dict[str, bool] = {}

    @property
    def today(self) -> date:
        return self.api.now.date()

    def press(self, user: User, button: Button) -> Any:
        """Open the form, fill it in and send it. A form that says it is closed is sometimes sent anyway."""
        with self.api.doing(f"{user.username} opens the form of {button.route} {button.number}"):
            filler = Filler(self.random, self.api.now, user, button)
            data = filler.fill()
        answer = None
        if not filler.closed or self.random.random() < 0.1:
            answer = self.mistakes.send(Request(user, button.route, button.number, data))
        if answer is None:
            count, _ = self._refusals(user, button)
            self.refused[button.number][user.party_id, button] = count + 1, self.api.now
            return None
        self.pressed[user.party_id, button] += 1
        self.touched[button.number] = self.today
        if button.number:
            self.refused.pop(button.number, None)
        if button.verb == "code":
            [keeper] = self.api.users_of(filler.target.operator)
            self.press(keeper, routes.button_to("pickups/", load_out=button.number, code=answer["code"]))
        return answer

    def _refusals(self, user: User, button: Button) -> tuple[int, datetime]:
        return self.refused[button.number].get((user.party_id, button), (0, self.api.now))

    def _rests(self, user: User, button: Button) -> bool:
        """Whether the firm is still waiting to try this button again. It waits longer after each refusal."""
        count, last = self._refusals(user, button)
        return self.api.now < last + timedelta(hours=3 * count**2)

    def _wants(self, user: User, button: Button) -> bool:
        key = user.party_id, button
        is_new = key not in self.seen
        self.seen.add(key)
        # Papers matter where goods come in, and hardly where they go out.
        usual = button.verb in _FORWARD and button.route != "load-outs/{number}/add-paper/"
        if usual and self.pressed[key] < _REPEATED.get(button.verb, 1):
            return not self._rests(user, button) and self.random.random() < 0.9
        return self.random.random() < (_AT_FIRST if is_new else _LATER)

    def _forgets(self, number: str) -> bool:
        """Whether this is one of the few to-dos and cases that are never attended to."""
        return self.forgotten.setdefault(number, self.random.random() < 0.06)

    def follow_todos(self) -> None:
        recent = Todo.objects.filter(state=Todo.State.OPEN, due_at__gt=self.api.now - _PATIENCE)
        for firm in sorted(set(recent.values_list("party", flat=True))):
            user = self.random.choice(self.api.users_of(firm))
            todos = self.api.get(user, "todos/?state=open&limit=1000")["results"]
            # In an order that does not depend on the one in which a close wrote them.
            todos.sort(key=lambda todo: (todo["subject"], todo["kind"]))
            for todo in todos:
                if todo["due_at"] and not self._forgets(f"{firm} {todo['subject']} {todo['kind']}"):
                    self._follow(user, todo)
            notices = sorted(todo["number"] for todo in todos if not todo["due_at"])
            if len(notices) > 10:
                self.api.post(Request(user, "todos/dismiss-all/", data={"todos": notices[:100]}))

    def _follow(self, user: User, todo: dict[str, Any]) -> None:
        button = routes.button_at(todo["url"])
        if not button:
            self.touched[todo["subject"]] = self.today
            return
        is_urgent = todo["due_at"].startswith(str(self.today))
        # To earmark money only decides which delivery is paid first.
        is_optional = todo["optional"] or button.verb == "earmark"
        if (is_urgent or not self._rests(user, button)) and self.random.random() < (
            0.12 if is_optional else 0.75
        ):
            if self.random.random() < 0.08:
                button = self._contrary(button)
            self.press(user, button)

    def _contrary(self, button: Button) -> Button:
        """Pick any action on the same row, such as rejecting it, in place of the one asked for."""
        model = button.page.model
        others = [action for action in routes.actions() if model and action.model is model]
        return Button(self.random.choice(others), button.number) if others else button

    def work_cases(self) -> None:
        for model in _cases_with_actions():
            for pk in model.objects.order_by("pk").values_list("pk", flat=True):
                number = model.number_of(pk)
                fresh = self.today - self.touched.setdefault(number, self.today) <= _PATIENCE
                if fresh and not self._forgets(number):
                    with self.api.doing(f"the buttons of {number}"):
                        self._work(model.objects.get(pk=pk))

    def _work(self, row: Any) -> None:
        """Press the row's buttons that its users want. If the row has its own page, that page must show them."""
        has_page = any(page.model is type(row) for page in PAGES)
        declared = [one for one in transitions.of(type(row)) if not one.states or row.state in one.states]
        moment_of = cache(hours.current)
        wanted = [
            (user, button)
            for user in (self.api.users if declared else ())
            if not user.is_exchange or user.party_id == row.exchange_id
            for one in buttons(user, row, declared, moment_of)
            if (button := routes.button_at(one["url"])) and self._wants(user, button)
        ]
        wanted.sort(key=lambda pair: _FORWARD.index(pair[1].verb) if pair[1].verb in _FORWARD else -1)
        shown: dict[User, list[Button]] = {}
        for user, button in wanted:
            if has_page and user not in shown:
                shown[user] = self._buttons_of(user, row.number)
            if not has_page or button in shown[user]:
                self.press(user, button)

    def _buttons_of(self, user: User, number: str) -> list[Button]:
        overview = self.api.get(user, f"overviews/{number}/", self.random.choice(["en", "zh-hans"]))
        shown = overview["buttons"] if overview else ()
        return [button for one in shown if (button := routes.button_at(one["url"]))]

    def look_around(self) -> None:
        """Read a list, and a delivery's page, and press any of its buttons."""
        random = self.random
        self.api.get(random.choice(self.api.users), f"{random.choice(routes.lists())}?limit=20", "zh-hans")
        if recent := list(Delivery.objects.order_by("-pk")[:25]):
            row = random.choice(recent)
            firm = random.choice([row.buyer_member, row.seller_member, row.contract.exchange_id])
            user = random.choice(self.api.users_of(firm))
            if shown := self._buttons_of(user, row.number):
                self.press(user, random.choice(shown))
