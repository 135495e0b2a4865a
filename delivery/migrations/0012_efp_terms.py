from decimal import Decimal
from typing import Any

from django.db import migrations, models

import portal.models.base


def fill(apps: Any, schema_editor: Any) -> None:
    """Outcomes come from the ledger. A bonded EFP that is under way takes today's premium of its place."""
    efps = apps.get_model("delivery", "Efp").objects.filter(place__isnull=False)
    entries = apps.get_model("invoicing", "Entry").objects
    designations = apps.get_model("warehouses", "Designation").objects
    points = apps.get_model("warehouses", "PickupPoint").objects
    efps.filter(state__in=["ended", "rejected", "withdrawn", "lapsed"]).update(settled_payment=0)
    for efp in efps.filter(state__in=["handed_over", "complete"]):
        paid = entries.filter(subject=f"EF{efp.pk:06}", kind="proceeds").order_by("pk").first()
        efps.filter(pk=efp.pk).update(settled_payment=efp.payment, seller_paid_on=paid and paid.day)
    for efp in efps.filter(bonded=True, state__in=["proposed", "pending", "approved", "matched"]):
        here = {"place": efp.place_id, "product": efp.contract.product}
        premium = designations.filter(**here).values_list("premium", flat=True).first()
        if premium is None or points.filter(**here, dynamic=True).exists():
            premium = Decimal(0)
        efps.filter(pk=efp.pk).update(place_premium=premium)


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0011_agreed_premiums"),
        ("invoicing", "0005_zhengzhou"),
        ("warehouses", "0005_speed"),
    ]

    operations = [
        migrations.AddField(
            model_name="efp",
            name="agreed_settings",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="efp",
            name="place_premium",
            field=portal.models.base.PriceField(decimal_places=4, max_digits=14, null=True),
        ),
        migrations.AddField(
            model_name="efp",
            name="settled_payment",
            field=portal.models.base.MoneyField(
                decimal_places=2, max_digits=18, null=True, verbose_name="Settled (yuan)"
            ),
        ),
        migrations.AddField(
            model_name="efp",
            name="seller_paid_on",
            field=models.DateField(null=True, verbose_name="Seller paid on"),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
