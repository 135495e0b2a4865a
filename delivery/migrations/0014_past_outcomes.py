"""Fills in the outcome of the deliveries that release 0.1.0 finished, from the ledger and their own records."""

from decimal import Decimal
from typing import Any

from django.db import migrations
from django.db.models import Min, Sum

from rulebook.contracts import rules_for_stored

UNSETTLED = ("open", "matched", "collected", "held")


def _weight_in(working: Any) -> Decimal | None:
    """The weight paid for, as the working of a payment by weight gives it."""
    weight = None
    for line in working or ():
        template, values = line.text.template, line.text.values

        def figure(name: str, values: Any = values) -> Decimal:
            return Decimal(values[name].replace(",", ""))

        if template.startswith("Weighed: {weighed}"):
            weight = min(figure("weighed"), figure("most"))
        elif template == "Less {share}%, for quality: {weight}":
            weight = figure("weight")
        elif template == "Payment for {tonnes} t: {amount}":
            weight = figure("tonnes")
    return weight


def fill(apps: Any, schema_editor: Any) -> None:
    Delivery, Entry = apps.get_model("delivery", "Delivery"), apps.get_model("invoicing", "Entry")
    entries = Entry.objects.filter(kind__in=["proceeds", "retention"]).values_list("subject")
    paid = {subject: (total, day) for subject, total, day in entries.annotate(Sum("amount"), Min("day"))}
    failed = dict(apps.get_model("delivery", "Default").objects.values_list("delivery").annotate(Sum("lots")))
    by_lading = dict(apps.get_model("delivery", "Lading").objects.values_list("delivery", "quantity"))
    rows = list(
        Delivery.objects.filter(settled_payment=None).select_related("contract").defer("working", "reasons")
    )
    for row in rows:
        row.defaulted_lots = failed.get(row.pk, 0)
        if row.state in UNSETTLED:
            continue
        number = f"D{row.pk:06}"
        row.settled_payment, row.seller_paid_on = paid.get(number, (Decimal(0), None))
        weight = by_lading.get(row.pk) if row.settled_payment else None
        if row.fot and (proceeds := Entry.objects.filter(subject=number, kind="proceeds").first()):
            weight = _weight_in(proceeds.working)
        if weight is None:
            weight = rules_for_stored(row.contract_id, row.contract.edition).quantity(row.delivered_lots or 0)
        row.settled_quantity = weight
    fields = ["defaulted_lots", "settled_payment", "seller_paid_on", "settled_quantity"]
    Delivery.objects.bulk_update(rows, fields, batch_size=500)


class Migration(migrations.Migration):
    dependencies = [("delivery", "0013_board_outcomes"), ("invoicing", "0005_zhengzhou")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
