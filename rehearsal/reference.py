"""A scenario's reference data: what exchange staff would enter in the admin."""

from collections.abc import Callable, Collection
from typing import Any

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.db.models import Model

from portal.core import clock
from portal.models import Account, Client, Contract, Party, Role, Setting, User, member_of
from rehearsal.scenario import located, only, refusal_at, require_usual_year
from rulebook.editions import editions
from rulebook.fields import Fields
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import Band, Brand, Designation, Indicator, PickupPoint, Place

# A scenario's own exchange has these two, because a deposit needs a second pair of eyes.
STAFF = ("exchange", "exchange2")
_NAMES = ("code", "name", "name_en")
_PLACE_KEYS = (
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
)
_LIMITS = ("capacity_lots", "daily_speed", "load_in_cap", "load_out_cap", "service_cap")


def exchange_of(row: Fields, scenario: Fields) -> str:
    """Find the row's exchange: that of its product, else the one that it names, else the scenario's."""
    if row.has("product"):
        return product_named(row.text("product")).exchange
    if row.has("premiums") and (products := list(row.child("premiums").data)):
        return product_named(products[0]).exchange
    known = list(dict.fromkeys(edition.exchange for edition in editions().values()))
    source = row if row.has("exchange") else scenario
    return source.choice("exchange", known) if source.has("exchange") else known[0]


def staff_of(exchange: str, scenario: Fields) -> tuple[str, str]:
    """Name an exchange's two staff, and create them if need be. Those of a second exchange bear its name."""
    own = exchange == exchange_of(scenario, scenario)
    names = STAFF if own else (exchange.lower(), f"{exchange.lower()}2")
    mode = clock.rehearsal()
    for username in names:
        if not User.objects.filter(username=username).exists():
            password = make_password((mode and mode.shared_password) or None)
            User.objects.create(username=username, party_id=exchange, role=Role.EXCHANGE, password=password)
    return names


def _save(row: Model, source: Fields) -> None:
    for field in row._meta.fields:
        # Django does not check an optional field that is empty, and then cannot store "" as a number.
        if not field.empty_strings_allowed and getattr(row, field.attname) == "":
            setattr(row, field.attname, field.get_default())
    try:
        row.full_clean(exclude=["code"] if isinstance(row, Account) else None)
    except (TypeError, ArithmeticError):
        raise refusal_at(source.path, Text("Give a single value.")) from None
    except ValidationError as error:
        problems = "; ".join(f"{name}: {' '.join(messages)}" for name, messages in error.message_dict.items())
        raise refusal_at(source.path, problems) from None
    row.save()


def _names(row: Fields) -> dict[str, str]:
    return {"name": row.text("name"), "name_en": row.text("name_en", "")}


def _values(row: Fields, names: Collection[str], *, besides: str = "") -> dict[str, Any]:
    """Read fields that go to a model unchanged. A list is refused, since Django would store its printed form."""
    values = {name: value for name, value in only(row, names).data.items() if name != besides}
    for name, value in values.items():
        if isinstance(value, list | dict):
            raise refusal_at(f"{row.path}.{name}", Text("Give a single value."))
    return values


def create(scenario: Fields, password: str = "") -> None:
    password_hash = make_password(password or None)
    makers: dict[str, Callable[[Fields], None]] = {
        "members": lambda row: _firm(row, Party.Kind.MEMBER, "funds"),
        "warehouses": lambda row: _firm(row, Party.Kind.WAREHOUSE),
        "sites": lambda row: _firm(row, Party.Kind.SITE),
        "agencies": lambda row: _firm(row, Party.Kind.AGENCY),
        "clients": _client,
        "places": lambda row: _place(only(row, _PLACE_KEYS), exchange_of(row, scenario)),
        "brands": lambda row: _brand(row, exchange_of(row, scenario)),
        "standards": lambda row: _indicator(row, exchange_of(row, scenario)),
        "settings": lambda row: _setting(row, scenario),
        "contracts": _contract,
        "users": lambda row: _user(row, password_hash),
    }
    for section, make in makers.items():
        for row in scenario.rows(section, []):
            with located(row.path):
                make(row)
    for row in (scenario, *scenario.rows("places", [])):
        staff_of(exchange_of(row, scenario), scenario)


def _firm(row: Fields, kind: str, *other_keys: str) -> None:
    only(row, [*_NAMES, *other_keys])
    _save(Party(code=row.text("code"), kind=kind, **_names(row)), row)


def _brand(row: Fields, exchange: str) -> None:
    fields = _values(row, ["code", "product", "name", "manufacturer", "premium"])
    _save(Brand(exchange_id=exchange, **fields), row)


def _setting(row: Fields, scenario: Fields) -> None:
    only(row, ["name", "value", "product", "edition", "exchange"])
    setting = Setting(
        exchange_id=exchange_of(row, scenario),
        product=row.text("product", ""),
        edition=row.text("edition", ""),
        name=row.text("name"),
        value=row.text("value"),
        since=scenario.moment("start").date(),
    )
    _save(setting, row)


def _contract(row: Fields) -> None:
    only(row, ["code", "edition", "last_trading_day"])
    contract = Contract.listed(row.text("code"), row.text("edition", ""))
    contract.last_trading_day = row.day("last_trading_day") if row.has("last_trading_day") else None
    if contract.last_trading_day:
        require_usual_year(contract.last_trading_day)
    _save(contract, row)


def _client(row: Fields) -> None:
    code = only(row, [*_NAMES, "kind", "no_invoices"]).trading_code("code")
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
        own = _values(limits.child(product), _LIMITS) if limits.has(product) else {}
        _save(Designation(place=place, product=product, premium=premiums.number(product), **own), row)
    for point in row.rows("points", []):
        fields = _values(point, ["product", "name", "name_en", "dynamic", "premium"])
        _save(PickupPoint(exchange_id=exchange, place=place, **fields), point)


def _indicator(row: Fields, exchange: str) -> None:
    """Create an indicator with its bands. A scenario's standards are made up, so it is marked as an example."""
    fields = _values(
        row,
        [*_NAMES, "product", "unit", "minimum", "maximum", "error_margin", "optional", "hygiene", "bands"],
        besides="bands",
    )
    indicator = Indicator(exchange_id=exchange, example=True, **fields)
    _save(indicator, row)
    for band in row.rows("bands", []):
        _save(
            Band(
                indicator=indicator,
                **_values(band, ["start", "end", "premium", "deduction_percent", "step"]),
            ),
            band,
        )


def _user(row: Fields, password_hash: str) -> None:
    only(row, ["username", "firm", "role", "email"])
    firm = Party.objects.filter(pk=row.text("firm")).first()
    user = User(
        username=row.text("username"),
        party_id=row.text("firm"),
        role=row.text("role", firm.kind if firm else Role.MEMBER),
        email=row.text("email", ""),
        password=password_hash,
    )
    _save(user, row)
