"""A scenario's reference data: what exchange staff would enter in the admin."""

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.db.models import Model

from portal import clock
from portal.models import Account, Client, Contract, Party, Role, Setting, User, member_of
from rehearsal.scenario import only
from rulebook.editions import editions
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import Band, Brand, Designation, Indicator, PickupPoint, Place

# A scenario's own exchange has these two, because a deposit needs a second pair of eyes.
STAFF = ("exchange", "exchange2")
_NAMES = ("code", "name", "name_en")
_LIMITS = ("capacity_lots", "daily_speed", "load_in_cap", "load_out_cap", "service_cap")


def _known() -> list[str]:
    return list(dict.fromkeys(edition.exchange for edition in editions().values()))


def exchange_of(row: Fields, scenario: Fields) -> str:
    """That of the row's product, or the one that it names, or the scenario's."""
    named = (
        [row.text("product")]
        if row.has("product")
        else list(row.child("premiums").data)
        if row.has("premiums")
        else []
    )
    if named:
        return product_named(named[0]).exchange
    source = row if row.has("exchange") else scenario
    return source.choice("exchange", _known()) if source.has("exchange") else _known()[0]


def staff_of(exchange: str, scenario: Fields) -> tuple[str, str]:
    """Another exchange's staff are named after it, and exist once the scenario has something of it."""
    own = exchange == exchange_of(scenario, scenario)
    names = STAFF if own else (exchange.lower(), f"{exchange.lower()}2")
    mode = clock.rehearsal()
    for username in names:
        if not User.objects.filter(username=username).exists():
            password = make_password((mode and mode.shared_password) or None)
            User.objects.create(username=username, party_id=exchange, role=Role.EXCHANGE, password=password)
    return names


def _save(row: Model, source: Fields) -> None:
    try:
        row.full_clean(exclude=["code"] if isinstance(row, Account) else None)
    except (TypeError, ArithmeticError):
        raise Refusal(
            Text("{where}: {problems}", where=source.path, problems=Text("Give a single value."))
        ) from None
    except ValidationError as error:
        problems = "; ".join(f"{name}: {' '.join(messages)}" for name, messages in error.message_dict.items())
        raise Refusal(Text("{where}: {problems}", where=source.path, problems=problems)) from None
    row.save()


def _names(row: Fields) -> dict[str, str]:
    return {"name": row.text("name"), "name_en": row.text("name_en", "")}


def create(scenario: Fields, password: str = "") -> None:
    for kind, section, more in (
        (Party.Kind.MEMBER, "members", ["funds"]),
        (Party.Kind.WAREHOUSE, "warehouses", []),
        (Party.Kind.SITE, "sites", []),
        (Party.Kind.AGENCY, "agencies", []),
    ):
        for row in scenario.rows(section, []):
            _save(Party(code=row.text("code"), kind=kind, **_names(only(row, [*_NAMES, *more]))), row)
    for row in scenario.rows("clients", []):
        _client(only(row, [*_NAMES, "kind", "no_invoices"]))
    for row in scenario.rows("places", []):
        _place(
            only(
                row,
                [
                    *_NAMES,
                    "kind",
                    "operator",
                    "group",
                    "bonded",
                    "premiums",
                    "limits",
                    "points",
                    "customs_office",
                    "agency",
                    "factory_qualified",
                ],
            ),
            exchange_of(row, scenario),
        )
    for row in scenario.rows("brands", []):
        _save(
            Brand(
                exchange_id=exchange_of(row, scenario),
                **only(row, ["code", "product", "name", "manufacturer", "premium"]).data,
            ),
            row,
        )
    for row in scenario.rows("standards", []):
        _indicator(row, exchange_of(row, scenario))
    for row in scenario.rows("settings", []):
        only(row, ["name", "value", "product", "edition", "exchange"])
        since = scenario.moment("start").date()
        _save(
            Setting(
                exchange_id=exchange_of(row, scenario),
                product=row.text("product", ""),
                edition=row.text("edition", ""),
                name=row.text("name"),
                value=row.text("value"),
                since=since,
            ),
            row,
        )
    for row in scenario.rows("contracts", []):
        contract = Contract.listed(
            only(row, ["code", "edition", "last_trading_day"]).text("code"), row.text("edition", "")
        )
        contract.last_trading_day = row.day("last_trading_day") if row.has("last_trading_day") else None
        _save(contract, row)
    _users(scenario, make_password(password or None))


def _client(row: Fields) -> None:
    code = row.trading_code("code")
    if not Client.objects.filter(pk=code[4:]).exists():
        _save(
            Client(
                code=code[4:],
                kind=row.text("kind", Client.Kind.DOMESTIC),
                no_invoices=row.flag("no_invoices", False),
                **_names(row),
            ),
            row,
        )
    _save(Account(member_id=member_of(code), client_id=code[4:]), row)


def _place(row: Fields, exchange: str) -> None:
    place = Place(
        code=row.text("code"),
        exchange_id=exchange,
        kind=row.text("kind", Place.Kind.STORAGE),
        operator_id=row.text("operator"),
        group_id=row.text("group", "") or None,
        takes_bonded=row.flag("bonded", False),
        agency_id=row.text("agency", "") or None,
        factory_qualified=row.flag("factory_qualified", False),
        customs_office=row.text("customs_office", ""),
        **_names(row),
    )
    _save(place, row)
    premiums = row.child("premiums") if row.has("premiums") else Fields({})
    limits = only(row.child("limits"), list(premiums.data)) if row.has("limits") else Fields({})
    for product in premiums.data:
        own = only(limits.child(product), _LIMITS).data if limits.has(product) else {}
        _save(Designation(place=place, product=product, premium=premiums.number(product), **own), row)
    for point in row.rows("points", []):
        only(point, ["product", "name", "name_en", "dynamic", "premium"])
        _save(PickupPoint(exchange_id=exchange, place=place, **point.data), point)


def _indicator(row: Fields, exchange: str) -> None:
    """A scenario's standards are made up, so they are marked as examples."""
    only(
        row,
        [*_NAMES, "product", "unit", "minimum", "maximum", "error_margin", "optional", "hygiene", "bands"],
    )
    fields = {name: value for name, value in row.data.items() if name != "bands"}
    indicator = Indicator(exchange_id=exchange, example=True, **fields)
    _save(indicator, row)
    for band in row.rows("bands", []):
        _save(
            Band(
                indicator=indicator,
                **only(band, ["start", "end", "premium", "deduction_percent", "step"]).data,
            ),
            band,
        )


def _users(scenario: Fields, password_hash: str) -> None:
    for row in scenario.rows("users", []):
        only(row, ["username", "firm", "role", "email"])
        firm = Party.objects.filter(pk=row.text("firm")).first()
        role = row.text("role", firm.kind if firm else Role.MEMBER)
        _save(
            User(
                username=row.text("username"),
                party_id=row.text("firm"),
                role=role,
                email=row.text("email", ""),
                password=password_hash,
            ),
            row,
        )
    for row in (scenario, *scenario.rows("places", [])):
        staff_of(exchange_of(row, scenario), scenario)
