from typing import Any

from django.db import migrations, models

import portal.models.base


def _spelled(*figures: object) -> list[str | None]:
    return [None if one is None else str(one) for one in figures]


def keep_todays_terms(apps: Any, schema_editor: Any) -> None:
    """Load-ins, inspected cases and bonded sales that await review take the reference data as it stands."""

    def rows(name: str) -> Any:
        return apps.get_model("warehouses", name).objects

    standards: dict[str, list[Any]] = {}
    for row in rows("Indicator").order_by("pk"):
        words = ("code", "name", "name_en", "unit", "optional", "hygiene", "example")
        standards.setdefault(row.product, []).append(
            {
                **{name: getattr(row, name) for name in words},
                "figures": _spelled(row.minimum, row.maximum, row.error_margin),
                "bands": [
                    _spelled(band.start, band.end, band.premium, band.deduction_percent, band.step)
                    for band in row.bands.order_by("pk")
                ],
            }
        )
    places = {(row.place_id, row.product): row for row in rows("Designation").all()}
    dynamic = set(rows("PickupPoint").filter(dynamic=True).values_list("place", "product"))
    kept: dict[str, dict[str, Any]] = {
        subject: {"standard": standards.get(product, [])}
        for subject, product in rows("Inspection").values_list("subject", "product")
    }
    for row in rows("LoadIn").select_related("brand"):
        here = places.get((row.place_id, row.product))
        caps = {"load_in": here.load_in_cap, "service": here.service_cap} if here else {}
        kept[f"LI{row.pk:06}"] = {
            "standard": standards.get(row.product, []),
            "place_premium": here.premium if here else None,
            "brand_premium": row.brand.premium if row.brand else 0,
            "fee_caps": {kind: str(cap) for kind, cap in caps.items() if cap is not None},
        }
    for row in rows("Transfer").filter(state="pending"):
        key = row.place_id, row.product
        premium = places[key].premium if key in places and key not in dynamic else 0
        kept[f"TR{row.pk:06}"] = {"place_premium": premium}
    terms = rows("AgreedTerms")
    terms.bulk_create(terms.model(subject=subject, **figures) for subject, figures in kept.items())


class Migration(migrations.Migration):
    dependencies = [
        ("warehouses", "0005_speed"),
    ]

    operations = [
        migrations.CreateModel(
            name="AgreedTerms",
            fields=[
                ("subject", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("settings", models.JSONField(null=True)),
                ("standard", models.JSONField(default=list)),
                ("place_premium", portal.models.base.PriceField(decimal_places=4, max_digits=14, null=True)),
                ("brand_premium", portal.models.base.PriceField(decimal_places=4, max_digits=14, null=True)),
                ("fee_caps", models.JSONField(null=True)),
            ],
        ),
        migrations.RunPython(keep_todays_terms, migrations.RunPython.noop),
    ]
