"""A handover keeps its agency, its lots in default, and what each signature was for."""

from decimal import Decimal
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def _signed_figures(apps: Any, handover: Any) -> None:
    """The sides always signed the figures that stand. The site may have signed before an objection changed them."""
    number = f"HO{handover.pk:06d}"
    events = apps.get_model("portal", "AuditEvent").objects.order_by("pk")
    reports = apps.get_model("warehouses", "Inspection").objects.filter(subject=number, state="done")
    first = reports.order_by("pk").last()
    now = {"weight": f"{handover.weighed:.3f}", "report": f"QR{first.pk:06d}" if first else ""}
    sites = dict(now)
    for dispute in apps.get_model("warehouses", "Dispute").objects.filter(
        subject=number, warehouse_at_fault=True
    ):
        filed = events.filter(subject=f"DS{dispute.pk:06d}").first()
        redrawn = filed and events.filter(subject=number, action="handover_open", pk__gt=filed.pk).exists()
        if dispute.kind == "weight" and not redrawn:
            sites["weight"] = f"{Decimal(dispute.quantity):.3f}"
        elif dispute.kind == "quality":
            now["report"] = f"QR{dispute.inspection_id:06d}"
            if redrawn:
                sites["report"] = now["report"]
    for side, signature in handover.signatures.items():
        signature.update(sites if side == "site" else now)


def _lots_in_default(apps: Any, handover: Any) -> int:
    defaults = apps.get_model("delivery", "Default").objects.filter(delivery=handover.delivery_id)
    return sum(defaults.values_list("lots", flat=True))


def fill(apps: Any, schema_editor: Any) -> None:
    for handover in apps.get_model("delivery", "Handover").objects.select_related("place"):
        handover.agency_id, handover.default_lots = handover.place.agency_id, _lots_in_default(apps, handover)
        if handover.signatures:
            _signed_figures(apps, handover)
        handover.save(update_fields=["agency", "default_lots", "signatures"])


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0008_outcome"),
        ("portal", "0013_queried_figures"),
        ("warehouses", "0005_speed"),
    ]

    operations = [
        migrations.AddField(
            model_name="handover",
            name="agency",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="portal.party",
            ),
        ),
        migrations.AddField(
            model_name="handover", name="default_lots", field=models.PositiveIntegerField(default=0)
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
        # The rows' deferred checks must run before a later change to the table.
        migrations.RunSQL("SET CONSTRAINTS ALL IMMEDIATE", migrations.RunSQL.noop),
    ]
