from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import portal.models.base
import portal.models.market


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0005_zhengzhou"),
        ("portal", "0003_zhengzhou"),
        ("warehouses", "0004_zhengzhou"),
    ]

    operations = [
        migrations.CreateModel(
            name="BoardIntention",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_sha256", models.CharField(blank=True, max_length=64)),
                ("file_type", models.CharField(blank=True, max_length=4)),
                ("values", models.JSONField(default=dict)),
                ("description", models.JSONField(default=dict)),
                (
                    "premium",
                    portal.models.base.PriceField(
                        decimal_places=4, default=0, max_digits=14, verbose_name="Premium"
                    ),
                ),
                (
                    "declaration",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="delivery.declaration",
                    ),
                ),
                (
                    "exchange",
                    models.ForeignKey(
                        db_index=False,
                        limit_choices_to={"kind": "exchange"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.party",
                        verbose_name="Exchange",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Shipment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_sha256", models.CharField(blank=True, max_length=64)),
                ("file_type", models.CharField(blank=True, max_length=4)),
                (
                    "product",
                    models.CharField(
                        choices=portal.models.market.product_choices, max_length=4, verbose_name="Product"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                ("declared_values", models.JSONField(default=dict)),
                (
                    "quantity",
                    portal.models.base.QuantityField(
                        decimal_places=3, max_digits=14, verbose_name="Quantity"
                    ),
                ),
                ("notice_day", models.DateField()),
                ("last_day", models.DateField(verbose_name="Last delivery day")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("matched", "Awaiting the Confirmation Form"),
                            ("proposed", "Awaiting the seller's confirmation"),
                            ("waiting", "Form sent back"),
                            ("open", "Being delivered"),
                            ("pending", "Awaiting the buyer's confirmation"),
                            ("disputed", "Under objection"),
                            ("confirmed", "To be settled at the close"),
                            ("complete", "Settled"),
                            ("done", "Left to the sides"),
                            ("ended", "Ended early"),
                        ],
                        default="matched",
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300)),
                (
                    "conveyance",
                    models.CharField(
                        blank=True,
                        choices=[("truck", "Truck"), ("train", "Train"), ("ship", "Ship")],
                        max_length=5,
                        verbose_name="Conveyance",
                    ),
                ),
                ("ships", models.PositiveIntegerField(null=True)),
                ("point", models.CharField(blank=True, max_length=120)),
                ("start_day", models.DateField(null=True, verbose_name="Starts on")),
                (
                    "daily_tonnes",
                    portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True),
                ),
                ("exchange_clears", models.BooleanField(default=True)),
                ("signatures", models.JSONField(default=dict)),
                ("agreed_on", models.DateField(null=True)),
                ("arrived_on", models.DateField(null=True)),
                ("ready_on", models.DateField(null=True)),
                ("report_waived", models.BooleanField(default=False)),
                ("rendered_on", models.DateField(null=True)),
                ("invoice_note", models.CharField(blank=True, max_length=300)),
                ("payment", portal.models.base.MoneyField(decimal_places=2, max_digits=18, null=True)),
                ("working", portal.models.base.WorkingField(null=True)),
                (
                    "blame",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("seller", "The seller"),
                            ("buyer", "The buyer"),
                            ("both", "Both sides"),
                            ("neither", "Neither side"),
                        ],
                        max_length=7,
                    ),
                ),
                ("cause", models.CharField(blank=True, max_length=16)),
                ("ending", portal.models.base.WorkingField(null=True)),
                (
                    "agency",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.party",
                    ),
                ),
                (
                    "buyer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Buyer",
                    ),
                ),
                (
                    "delivery",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="delivery.delivery"
                    ),
                ),
                (
                    "exchange",
                    models.ForeignKey(
                        db_index=False,
                        limit_choices_to={"kind": "exchange"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.party",
                        verbose_name="Exchange",
                    ),
                ),
                (
                    "intention",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="delivery.boardintention",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Owner",
                    ),
                ),
                (
                    "place",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.place",
                        verbose_name="Place",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.inspection",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Claim",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_sha256", models.CharField(blank=True, max_length=64)),
                ("file_type", models.CharField(blank=True, max_length=4)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("late_fine", "Late fine"),
                            ("deferral", "Deferral"),
                            ("termination", "Termination"),
                            ("objection", "Objection to the clearing"),
                        ],
                        max_length=12,
                        verbose_name="Kind",
                    ),
                ),
                (
                    "side",
                    models.CharField(
                        choices=[("seller", "The seller"), ("buyer", "The buyer")],
                        max_length=6,
                        verbose_name="Asked by",
                    ),
                ),
                ("day", models.DateField(verbose_name="Filed on")),
                ("grounds", models.CharField(max_length=300, verbose_name="Grounds")),
                ("first_day", models.DateField(null=True)),
                ("last_day", models.DateField(null=True)),
                ("tonnes", portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True)),
                (
                    "amount",
                    portal.models.base.MoneyField(
                        decimal_places=2, max_digits=18, null=True, verbose_name="Amount (yuan)"
                    ),
                ),
                ("amicable", models.BooleanField(default=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("proposed", "Awaiting the other side"),
                            ("pending", "Awaiting the exchange"),
                            ("accepted", "Upheld"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Lapsed"),
                        ],
                        default="pending",
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="Decision")),
                (
                    "exchange",
                    models.ForeignKey(
                        db_index=False,
                        limit_choices_to={"kind": "exchange"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.party",
                        verbose_name="Exchange",
                    ),
                ),
                (
                    "shipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="delivery.shipment",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("carrier", models.CharField(max_length=120, verbose_name="Ship or vehicles")),
                ("day", models.DateField(verbose_name="Day")),
                (
                    "prescribed_tonnes",
                    portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True),
                ),
                (
                    "tonnes",
                    portal.models.base.QuantityField(
                        decimal_places=3, max_digits=14, null=True, verbose_name="Weighed"
                    ),
                ),
                ("weighing", portal.models.base.WorkingField(null=True)),
                ("values", models.JSONField(default=dict)),
                ("deliverable", models.BooleanField(null=True)),
                ("premium", portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14)),
                (
                    "addition_percent",
                    portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14),
                ),
                ("grading", portal.models.base.WorkingField(null=True)),
                ("answer_by", models.DateTimeField(null=True)),
                ("signatures", models.JSONField(default=dict)),
                (
                    "objector",
                    models.CharField(
                        blank=True, choices=[("seller", "The seller"), ("buyer", "The buyer")], max_length=6
                    ),
                ),
                ("indicators", models.JSONField(default=list)),
                (
                    "advance",
                    portal.models.base.MoneyField(decimal_places=2, default=Decimal("0.00"), max_digits=18),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Awaiting the agency"),
                            ("pending", "Awaiting confirmation"),
                            ("disputed", "Awaiting a re-inspection agency"),
                            ("open", "Being re-inspected"),
                            ("proposed", "Not as declared"),
                            ("confirmed", "Confirmed"),
                            ("rejected", "Below the standard"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                (
                    "exchange",
                    models.ForeignKey(
                        db_index=False,
                        limit_choices_to={"kind": "exchange"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.party",
                        verbose_name="Exchange",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.inspection",
                    ),
                ),
                (
                    "retest",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.inspection",
                    ),
                ),
                (
                    "shipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="batches",
                        to="delivery.shipment",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AlterField(
            model_name="delivery",
            name="state",
            field=models.CharField(
                choices=[
                    ("open", "Awaiting the goods"),
                    ("matched", "Awaiting handover"),
                    ("collected", "Being handed over"),
                    ("held", "Payment held"),
                    ("handed_over", "Awaiting invoice"),
                    ("complete", "Complete"),
                    ("ended", "Ended in default"),
                    ("terminated", "Ended by an epidemic"),
                    ("withdrawn", "Ended with no default"),
                ],
                default="matched",
                max_length=12,
                verbose_name="Status",
            ),
        ),
    ]
