from typing import Any

from django.db import migrations, models

import portal.models.base
from rulebook.text import Text


def fill_ladings(apps: Any, schema_editor: Any) -> None:
    """A payment that was asked for keeps its brand premium. Any other takes today's."""
    defaults = apps.get_model("delivery", "Default").objects
    for row in apps.get_model("delivery", "Lading").objects.select_related("brand", "delivery"):
        if row.brand:
            row.brand_premium = row.brand.premium if row.quantity is None else row.delivery.brand_premium
        if default := defaults.filter(delivery=row.delivery_id).order_by("pk").last():
            wording = {
                (True, True): "Both sides failed on {lots} lots. Each pays the exchange {amount} yuan.",
                (True, False): "The buyer failed on {lots} lots and pays the seller {amount} yuan.",
                (False, True): "The seller failed on {lots} lots and pays the buyer {amount} yuan.",
            }[default.buyer_at_fault, default.seller_at_fault]
            row.default_summary = Text(wording, lots=default.lots, amount=default.amount)
        row.save(update_fields=["brand_premium", "default_summary"])


def fill_bidders(apps: Any, schema_editor: Any) -> None:
    """A factory with a dynamic premium delivers at the bare price."""
    designations = apps.get_model("warehouses", "Designation").objects
    points = apps.get_model("warehouses", "PickupPoint").objects
    for row in apps.get_model("delivery", "Bidder").objects.filter(place__isnull=False):
        goods = {"place": row.place_id, "product": row.auction.contract.product}
        if (listed := designations.filter(**goods).first()) and not points.filter(**goods, dynamic=True):
            row.premium = listed.premium
            row.save(update_fields=["premium"])


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0010_defaulted_lots"),
    ]

    operations = [
        migrations.AddField(
            model_name="auction",
            name="agreed_settings",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="bidder",
            name="premium",
            field=portal.models.base.PriceField(
                decimal_places=4, default=0, max_digits=14, verbose_name="Premium"
            ),
        ),
        migrations.AddField(
            model_name="lading",
            name="brand_premium",
            field=portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14),
        ),
        migrations.AddField(
            model_name="lading",
            name="default_summary",
            field=portal.models.base.SentenceField(null=True),
        ),
        migrations.AddField(
            model_name="remedy",
            name="working",
            field=portal.models.base.WorkingField(null=True),
        ),
        migrations.AddField(
            model_name="lading",
            name="graded_on",
            field=models.DateField(null=True),
        ),
        migrations.RunPython(fill_ladings, migrations.RunPython.noop),
        migrations.RunPython(fill_bidders, migrations.RunPython.noop),
    ]
