"""Tell disputed and struck batches apart, and keep each shipment's standard."""

from typing import Any

from django.db import migrations, models

WORDS = ("code", "name", "name_en", "unit", "optional", "hygiene", "example")
BAND = ("start", "end", "premium", "deduction_percent", "step")


def mark_batches(apps: Any, schema_editor: Any) -> None:
    """Only the timeline recorded these."""
    events = apps.get_model("portal", "AuditEvent").objects.filter(
        action__in=["batch_queried", "batch_struck"]
    )
    for event in events.order_by("pk"):
        said = event.text.values
        batch = apps.get_model("delivery", "Batch").objects.filter(pk=int(said["batch"].removeprefix("BT")))
        if event.action == "batch_struck":
            batch.update(struck_by=said["firm"], reason=said["reason"])
        else:
            batch.exclude(state="confirmed").update(weight_disputed=True, reason=said["reason"])


def keep_standards(apps: Any, schema_editor: Any) -> None:
    def spelled(row: Any, *names: str) -> list[str | None]:
        return [None if getattr(row, name) is None else str(getattr(row, name)) for name in names]

    standards: dict[str, list[dict[str, Any]]] = {}
    for line in apps.get_model("warehouses", "Indicator").objects.order_by("pk"):
        kept = {name: getattr(line, name) for name in WORDS}
        kept["figures"] = spelled(line, "minimum", "maximum", "error_margin")
        kept["bands"] = [spelled(band, *BAND) for band in line.bands.order_by("pk")]
        standards.setdefault(line.product, []).append(kept)
    for row in apps.get_model("delivery", "Shipment").objects.all():
        apps.get_model("warehouses", "AgreedTerms").objects.get_or_create(
            subject=f"SH{row.pk:06}", defaults={"standard": standards.get(row.product, [])}
        )


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0012_efp_terms"),
        ("warehouses", "0006_agreed_terms"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="reason",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="batch",
            name="struck_by",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="batch",
            name="weight_disputed",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="batch",
            name="state",
            field=models.CharField(
                choices=[
                    ("waiting", "Awaiting the agency"),
                    ("pending", "Awaiting confirmation"),
                    ("disputed", "Awaiting a re-inspection agency"),
                    ("open", "Being re-inspected"),
                    ("proposed", "Not as declared"),
                    ("confirmed", "Confirmed"),
                    ("rejected", "Failed"),
                    ("withdrawn", "Struck"),
                ],
                max_length=10,
                verbose_name="Status",
            ),
        ),
        migrations.RunPython(mark_batches, migrations.RunPython.noop),
        migrations.RunPython(keep_standards, migrations.RunPython.noop),
    ]
