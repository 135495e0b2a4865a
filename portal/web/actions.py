"""An action is one form in front of one service. The same class serves its page and its API route."""

import secrets
from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.cache import add_never_cache_headers

from portal import db
from portal.core import slips, submissions, todos
from portal.core.permissions import Forbidden, Permission, may, why_not
from portal.models import Approval, QueriedFigure, User
from portal.models.base import Restricted
from portal.web import kept_files
from portal.web.fields import RowField
from rulebook.errors import Refusal
from rulebook.text import Text

Facts = Iterable[tuple[Any, Any]]
WAITS = Text(
    "It takes effect only when a second user of your firm approves it. Nothing is frozen until then."
)


class Action(forms.Form):
    title: ClassVar[Text]
    button: ClassVar[Text]
    done: ClassVar[Text]
    permission: ClassVar[Permission]
    intro: ClassVar[Text | None] = None
    # The table of the row that it acts on, if it acts on one.
    model: ClassVar[type[Restricted] | None] = None
    # An irrevocable action is first tried and undone, to show what will happen.
    confirm: ClassVar[bool] = False
    # False for one that commits as it goes. Repeating it must then be harmless.
    atomic: ClassVar[bool] = True
    # True where the result holds a secret. The page shows it once, and no copy of the answer is kept.
    reveals: ClassVar[bool] = False
    # True where the service `needs_approval`, and so may give a waiting request in place of its result.
    may_wait: ClassVar[bool] = False
    template: ClassVar[str] = "portal/action.html"

    def __init_subclass__(cls) -> None:
        """Let the button repeat the action's title, unless it has words of its own."""
        if "title" in vars(cls) and "button" not in vars(cls):
            cls.button = cls.title

    def __init__(self, *args: Any, user: User, target: Any = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.user = user
        self.target = target
        self.problems: list[Any] = []
        # Why the page has no form to offer just now.
        self.closed: Text | None = None
        for field in self.fields.values():
            if isinstance(field, RowField):
                field.restrict(user)

    def perform(self) -> Any:
        """Call the service, and give the row that it made or changed."""
        raise NotImplementedError

    def locks(self) -> Iterable[str]:
        """Name the locks that the service will take. Whatever does many actions at once takes them all first."""
        return ()

    def waits(self, result: Any) -> bool:
        return self.may_wait and isinstance(result, Approval)

    def parties(self) -> tuple[str, ...]:
        """Name the firms that get the page, where fewer may act on the row than may see it."""
        return ()

    def alternatives(self) -> list[dict[str, Any]]:
        """Give buttons for what the user might do instead."""
        return []

    def prepare_page(self) -> None:
        """Fill in what is known, and narrow the choices to what can be chosen."""

    def about(self) -> Facts:
        """Give what to show above the fields."""
        return self.target.facts() if self.target else ()

    def flags(self) -> list[QueriedFigure]:
        """Give the queried figures that whoever takes this action should see first."""
        return slips.flags([self.target.number]) if hasattr(self.target, "number") else []

    def consequences(self, result: Any) -> Facts:
        """Give what to show before the user confirms."""
        return result.facts()

    def destination(self, result: Any) -> str:
        return str(result.get_absolute_url())

    def refuse(self, refusal: Refusal) -> None:
        self.problems = getattr(refusal, "problems", [])
        self.add_error(refusal.field if refusal.field in self.fields else None, str(refusal))


def signed_in(request: Any, permission: Permission = Permission.SIGNED_IN) -> User:
    if not may(request.user, permission):
        raise PermissionDenied(str(why_not(request.user, permission)))
    return request.user  # type: ignore[no-any-return,unused-ignore]


def one_of(rows: Iterable[Any]) -> Any:
    for row in rows:
        return row
    raise Http404(str(Text("There is no such row, or it belongs to another firm.")))


def found(rows: Any, number: str) -> Any:
    return one_of(rows.numbered(number))


def visible(model: type[Restricted], user: User, number: str) -> Any:
    """Find a row that the user may see. Another firm's row is answered just as one that does not exist."""
    return found(model.objects.restrict(user), number)


def action_path(route: str, action: type[Action], name: str) -> URLPattern:
    return path(route, _page, {"action": action}, name=name)


def _page(request: HttpRequest, action: type[Action], number: str = "") -> HttpResponse:
    return db.again_after_deadlock(lambda: _answer(request, action, number))


def _answer(request: HttpRequest, action: type[Action], number: str) -> HttpResponse:
    user = signed_in(request, action.permission)
    target = visible(action.model, user, number) if action.model else None
    context: dict[str, Any] = {"submission": request.POST.get("submission") or secrets.token_urlsafe(16)}
    if request.method != "POST":
        form = action(user=user, target=target, initial=request.GET.dict())
    else:
        form = action(request.POST, kept_files.of_request(request), user=user, target=target)
        if form.is_valid() and "change" not in request.POST:
            try:
                if not action.confirm or "confirmed" in request.POST:
                    answered = None if "confirmed" in request.POST else request.POST.getlist("answered")
                    with slips.gathered(ask_unless=answered):
                        return _perform(request, form)
                with slips.gathered() as context["doubts"]:
                    context["consequences"] = _try_out(form)
            except slips.Queried as queried:
                context["doubts"] = queried.doubts
            except Forbidden as refusal:
                raise PermissionDenied(str(refusal)) from None
            except Refusal as refusal:
                form.refuse(refusal)
                context["doubts"] = []
                if isinstance(refusal, submissions.Repeated):
                    context["submission"] = secrets.token_urlsafe(16)
        if context.get("doubts") or kept_files.FIELD in request.POST:
            context["kept"] = kept_files.keep(request, form)
        if action.model:
            # What was tried has been undone in the database, but not on the row in hand.
            form.target = visible(action.model, user, number)
    if not may(user, action.permission, *form.parties()):
        raise PermissionDenied
    form.prepare_page()
    if target:
        context["at_stake"] = todos.ahead(user, [target.number], request.path)
    return render(request, action.template, {**context, "form": form})


@transaction.atomic
def _try_out(form: Action) -> Facts:
    result = form.perform()
    if form.waits(result):
        consequences = [*result.facts(), (Text("What happens next"), WAITS)]
    else:
        consequences = list(form.consequences(result))
    transaction.set_rollback(True)
    return consequences


def _perform(request: HttpRequest, form: Action) -> HttpResponse:
    def perform() -> str:
        return form.destination(form.perform())

    fields = {name: request.POST.getlist(name) for name in form.fields}
    sent: dict[str, Any] = {
        "by": form.user,
        "key": request.POST.get("submission", ""),
        "request_sha256": submissions.fingerprint(request.path, fields, dict(form.files.items())),
    }
    if form.reveals:
        result = submissions.once_in_secret(**sent, perform=form.perform)
        response = render(request, form.template, {"form": form, "result": result})
        add_never_cache_headers(response)
        return response
    address = submissions.once(**sent, perform=perform) if form.atomic else perform()
    # Read from the address, because that is all that a repeated request gets back.
    waits = form.may_wait and address.startswith(reverse("approvals"))
    messages.success(request, str(WAITS if waits else form.done))
    return redirect(address)


def button(user: User, action: type[Action], route: str, *args: str, query: str = "") -> list[dict[str, Any]]:
    """Give a link to an action's page, as a list that is empty where the user's role may not use it."""
    if not may(user, action.permission):
        return []
    return [{"title": action.title, "url": reverse(route, args=args) + (f"?{query}" if query else "")}]
