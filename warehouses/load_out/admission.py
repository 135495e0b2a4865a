"""The pick-up code, and letting a carrier in with it (Iron Ore 42, LPG 39)."""

import secrets
from typing import NamedTuple

from django.contrib.auth.hashers import check_password, make_password
from django.db import transaction

from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.core.submissions import Counted
from portal.core.transitions import Act
from portal.files.cells import plain
from portal.models import User
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.load_out import gate, gate_checks, load_outs
from warehouses.load_out.workflows import LOAD_OUTS
from warehouses.models import LoadOut, Pickup

CODE_DIGITS = 8


class Code(NamedTuple):
    load_out: LoadOut
    code: str
    tries: int


@LOAD_OUTS.transition(
    "code",
    Text("Get a pick-up code"),
    intro=Text("The code opens one pick-up, and is shown only once. Any earlier code stops working."),
    done=Text("Get a pick-up code"),
    actors="member",
    states=[LoadOut.State.OPEN],
    conditions=[lambda load_out, _: load_outs.require_no_pickup(load_out)],
    any_hour=True,
)
def issue_code(load_out: LoadOut, act: Act) -> Code:
    """Make a code in place of any earlier one. Only its hash is kept."""
    code = f"{secrets.randbelow(10**CODE_DIGITS):0{CODE_DIGITS}}"
    load_out.code_hash = make_password(code)
    load_out.tries_left = act.moment.rulebook.of_goods(load_out.product).value("pickup_code_tries")
    load_out.save()
    cases.note(act.by, load_out, "code_issued", Text("A new pick-up code was issued."))
    return Code(load_out, code, load_out.tries_left)


def admit(
    *, by: User, load_out: LoadOut, code: str, carrier: str, carrier_licence: str, checked: bool
) -> Pickup:
    """Use up the code and open a pick-up. A wrong try is counted although the request is refused.

    Every other refusal, and every query, leaves the code and its tries as they were.
    """
    require(by, Permission.RUN_WAREHOUSE, load_out.operator)
    with transaction.atomic():
        moment = hours.begin(load_out.exchange_id)
        cases.lock(load_out, LoadOut.State.OPEN)
        load_outs.require_no_pickup(load_out)
        gate.require_no_brand_dispute(load_out)
        if not load_out.code_hash:
            raise Refusal(
                Text(
                    "No code is valid for {number}. The owner's member must get a new one.",
                    number=load_out.number,
                ),
                field="code",
            )
        rules = moment.rulebook.of_goods(load_out.product)
        certificate = stock.qualification(load_out.owner_id, rules, moment.today)
        if certificate and not carrier_licence:
            raise Refusal(
                Text("Check the carrier's licence, and give its number."),
                article=rules.article("LPG 39"),
                field="carrier_licence",
            )
        if not checked:
            raise Refusal(Text("Check the owner's and the carrier's papers first."), field="checked")
        if check_password("".join(plain(code).replace("-", "").split()), load_out.code_hash):
            load_out.code_hash = ""
            load_out.tries_left = 0
            load_out.save()
            checks = {
                "carrier_licence": carrier_licence,
                "owner_certificate": certificate.serial if certificate else "",
            }
            pickup = load_out.pickups.create(**load_out.goods, day=moment.today, carrier=carrier, **checks)
            slips.query(pickup, gate_checks.about_visit(load_out, moment.today), topic=str(moment.today))
            text = Text("The code was right, and {carrier} was let in.", carrier=carrier)
            cases.note(by, pickup, "admitted", text, gate.loading_todo(pickup, rules, moment.today))
            return pickup
        refusal = _count_wrong_try(by, load_out)
    raise refusal


def _count_wrong_try(by: User, load_out: LoadOut) -> Refusal:
    load_out.tries_left -= 1
    if load_out.tries_left:
        text = Text("The code is wrong. Tries left: {tries}.", tries=load_out.tries_left)
        tell = []
    else:
        load_out.code_hash = ""
        text = Text("The code was wrong too often, and is void. The owner's member must get a new one.")
        tell = [load_out.member]
    load_out.save()
    cases.note(by, load_out, "wrong_code", text, tell=tell)
    return Counted(text, field="code")
