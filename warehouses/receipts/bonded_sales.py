"""Pricing a sale of bonded receipts, and its Bonded Delivery Settlement Statements (Iron Ore 57-68 and 73)."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date
from decimal import Decimal

from portal import db
from portal.core import documents
from portal.models import Account, Document, member_of
from portal.models.base import phrase
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Worked
from warehouses.goods import stock
from warehouses.models import BondedSale, Place

KIND = "bonded_statement"
SELLERS = Text("Bonded Delivery Settlement Statement (for taxation and accounting only)")
BUYERS = Text("Bonded Delivery Settlement Statement (for accounting only)")
CUSTOMS = Text("Bonded Delivery Settlement Statement (for customs clearance only)")


def priced(
    sale: BondedSale, rules: ContractRules, price: Worked, place_premium: Decimal | None = None
) -> list[BondedSale]:
    """Price the receipts frozen for the sale's subject, in one part for each set of premiums that they carry.

    Without an agreed `place_premium`, it takes today's.
    """
    rates = {"vat": rules.value("vat_rate"), "duty": rules.value("import_duty_rate")}
    if place_premium is None:
        place_premium = stock.premiums(rules.code.product.code).get(sale.place_id, ZERO)
    parts = []
    for premiums, lots in stock.lots_by_premium([sale.subject])[sale.subject].items():
        part = copy(sale)
        premium = premiums.bonded(place_premium, **rates)
        payment = payments.payment(rules, price.result, premium.result, lots)
        if payment.result <= 0:
            raise Refusal(
                Text(
                    "A premium of {premium} is too low for a price of {price}.",
                    premium=premium.result,
                    price=price.result,
                )
            )
        part.lots = lots
        part.price = price.result
        part.premium = premium.result
        part.payment = payment.result
        part.quality_premium, part.brand_premium = premiums
        part.working = price.working + premium.working + payment.working
        parts.append(part)
    return parts


def total(sales: Sequence[BondedSale]) -> Worked:
    lines = dict.fromkeys(line for sale in sales for line in sale.working)
    return Worked(sum((sale.payment for sale in sales), ZERO), tuple(lines))


def in_capitals(amount: Decimal) -> str:
    import cn2an  # It takes 0.4 s to load, and few processes need it.

    return "人民币" + str(cn2an.an2cn(f"{amount:.2f}", "rmb"))


def declared_price(sale: BondedSale) -> Text:
    return Text(
        "The declared price is the bonded price plus the bonded premium: {price} yuan a tonne.",
        price=trimmed(sale.price + sale.premium),
    )


def statement(
    sale: BondedSale,
    rules: ContractRules,
    title: Text,
    holder: Account,
    subject: str,
    notes: Iterable[Text] = (),
) -> Document:
    """Make one holder's settlement statement. The sale's parties and place must already be loaded."""
    quantity = Text(
        "{lots} lots · {quantity} {unit}",
        lots=sale.lots,
        quantity=trimmed(sale.quantity or rules.quantity(sale.lots)),
        unit=rules.unit,
    )
    public = [
        (Text("Product"), Text("{code} {name}", code=sale.contract_id, name=rules.code.product.name)),
        (Text("Warehouse"), sale.place.label),
        (Text("Actual quantity"), quantity),
        (Text("Delivery time"), sale.day),
        (Text("Delivery method"), phrase(BondedSale.Method(sale.method).label)),
        *(
            [(Text("Delivery price, duty-paid"), trimmed(sale.settlement_price))]
            if sale.settlement_price
            else []
        ),
        (Text("Bonded price (yuan a tonne)"), trimmed(sale.price)),
        (Text("Bonded premium (yuan a tonne)"), trimmed(sale.premium)),
        (Text("Amount (yuan)"), sale.payment),
    ]
    facts = [
        (Text("Issued to"), holder.label),
        (Text("Member"), holder.member.label),
        (Text("Reference"), sale.subject if subject == sale.subject else f"{sale.subject} · {subject}"),
        *public,
        (Text("Amount in words"), in_capitals(sale.payment)),
    ]
    (document,) = documents.sheet(
        rules.code.product.exchange,
        subject,
        KIND,
        title,
        [member_of(holder.pk)],
        facts,
        sale.working,
        notes,
        public,
    )
    return document


def record(rules: ContractRules, sales: list[BondedSale], day: date) -> None:
    """Store sales that have been handed over, and issue each side its statement."""
    if not sales:
        return
    codes = {code for sale in sales for code in (sale.seller_id, sale.buyer_id)}
    accounts = Account.objects.select_related("client", "member").in_bulk(codes)
    places = Place.objects.in_bulk({sale.place_id for sale in sales})
    for sale in sales:
        sale.day = day
        sale.place = places[sale.place_id]
    db.insert(sales)
    not_for_customs = [Text("This statement cannot be used for customs clearance.")]
    documents.file_all(
        [
            statement(sale, rules, title, accounts[code], sale.subject, not_for_customs)
            for sale in sales
            for title, code in ((SELLERS, sale.seller_id), (BUYERS, sale.buyer_id))
        ]
    )
