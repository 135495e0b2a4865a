import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import portal.models.base
import portal.models.market


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0003_warehouse_business"),
        ("portal", "0002_earlier_editions"),
        ("warehouses", "0003_earlier_editions"),
    ]

    operations = [
        migrations.CreateModel(
            name="Application",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "side",
                    models.CharField(
                        choices=[("long", "Long"), ("short", "Short")], max_length=5, verbose_name="Side"
                    ),
                ),
                ("day", models.DateField(verbose_name="Matching day")),
                ("preferred_buyers", models.JSONField(default=list)),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                ("contact", models.CharField(max_length=120, verbose_name="Contact")),
                ("outcome", portal.models.base.SentenceField(null=True, verbose_name="Outcome")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("filed", "Filed"),
                            ("published", "Published"),
                            ("matched", "Matched"),
                            ("unmatched", "Not matched"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="filed",
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Client",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.contract",
                        verbose_name="Contract",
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
                    "place",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.place",
                        verbose_name="Port",
                    ),
                ),
                (
                    "second_place",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.place",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Lading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "product",
                    models.CharField(
                        choices=portal.models.market.product_choices, max_length=4, verbose_name="Product"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                ("seller_contact", models.CharField(max_length=300)),
                ("buyer_contact", models.CharField(max_length=300)),
                ("top_up_day", models.DateField()),
                ("topped_up", models.BooleanField(default=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("matched", "Awaiting the arrival notice"),
                            ("open", "Awaiting the goods"),
                            ("pending", "Being checked"),
                            ("confirmed", "Bill of Lading issued"),
                            ("proposed", "Awaiting the buyer's confirmation"),
                            ("accepted", "Handover confirmed"),
                            ("held", "Awaiting the buyer's payment"),
                            ("complete", "Settled"),
                            ("ended", "Ended in default"),
                        ],
                        default="matched",
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300)),
                ("cargo", models.PositiveSmallIntegerField(default=1)),
                ("arrival_day", models.DateField(null=True, verbose_name="Arrival")),
                (
                    "way",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("vessel", "Unloaded from a vessel"),
                            ("in_port", "Imported, and already in port"),
                            ("processed", "Processed at a port"),
                        ],
                        max_length=10,
                    ),
                ),
                ("vessel", models.CharField(blank=True, max_length=80, verbose_name="Vessel")),
                ("bill_number", models.CharField(blank=True, max_length=40)),
                ("bonded", models.BooleanField(default=False)),
                (
                    "loading_moisture",
                    portal.models.base.PriceField(decimal_places=4, max_digits=14, null=True),
                ),
                ("unloading_at", models.DateTimeField(null=True)),
                ("changed_on", models.DateField(null=True)),
                (
                    "brand_check",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accepted", "Accepted"),
                            ("disputed", "Under objection"),
                            ("fake", "Fake brand"),
                        ],
                        max_length=8,
                    ),
                ),
                ("sampled_on", models.DateField(null=True)),
                ("wet_tonnes", portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True)),
                ("weighed_on", models.DateField(null=True)),
                (
                    "weight_check",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accepted", "Accepted"),
                            ("disputed", "Under objection"),
                            ("fake", "Fake brand"),
                        ],
                        max_length=8,
                    ),
                ),
                ("deliverable", models.BooleanField(null=True)),
                ("moisture", portal.models.base.PriceField(decimal_places=4, max_digits=14, null=True)),
                (
                    "quality_premium",
                    portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14),
                ),
                (
                    "deduction_percent",
                    portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14),
                ),
                (
                    "quality_check",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("accepted", "Accepted"),
                            ("disputed", "Under objection"),
                            ("fake", "Fake brand"),
                        ],
                        max_length=8,
                    ),
                ),
                ("customs_declaration", models.CharField(blank=True, max_length=40)),
                ("stored_at", models.CharField(blank=True, max_length=120)),
                ("signatures", models.JSONField(default=dict)),
                ("notified_on", models.DateField(null=True)),
                (
                    "letter_tonnes",
                    portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True),
                ),
                ("letter_premium", portal.models.base.PriceField(decimal_places=4, max_digits=14, null=True)),
                ("letter_received", models.BooleanField(default=False)),
                ("buyer_objected", models.BooleanField(default=False)),
                ("quantity", portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True)),
                ("customs_statement_on", models.DateField(null=True)),
                ("postponement", models.CharField(blank=True, max_length=300)),
                ("postponed_to", models.DateField(null=True)),
                ("buyer_held_up", models.BooleanField(default=False)),
                (
                    "finding",
                    models.CharField(
                        blank=True,
                        choices=[("seller", "The seller"), ("buyer", "The buyer"), ("both", "Both sides")],
                        max_length=6,
                    ),
                ),
                (
                    "brand",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.brand",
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
            name="LadingPaper",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_sha256", models.CharField(blank=True, max_length=64)),
                ("file_type", models.CharField(blank=True, max_length=4)),
                ("cargo", models.PositiveSmallIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("analysis", "Certificate of analysis"),
                            ("title", "Title certificate"),
                            ("delivery_order", "Delivery order"),
                            ("stack", "Stack position statement"),
                            ("weight_note", "The port's weight note"),
                            ("letter", "Confirmation letter"),
                            ("other", "Other document"),
                        ],
                        max_length=14,
                        verbose_name="Kind",
                    ),
                ),
                ("day", models.DateField(verbose_name="Day")),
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
                    "lading",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="papers",
                        to="delivery.lading",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Auction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("auction", "Auction"), ("procurement", "Procurement")],
                        max_length=12,
                        verbose_name="Kind",
                    ),
                ),
                ("day", models.DateField(verbose_name="Day")),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                (
                    "delivery_price",
                    portal.models.base.PriceField(
                        decimal_places=4, max_digits=14, verbose_name="Delivery price"
                    ),
                ),
                (
                    "opening_price",
                    portal.models.base.PriceField(
                        decimal_places=4, max_digits=14, verbose_name="Opening price"
                    ),
                ),
                (
                    "price",
                    portal.models.base.PriceField(
                        decimal_places=4, max_digits=14, verbose_name="Current price"
                    ),
                ),
                ("ordered_lots", models.PositiveIntegerField(default=0)),
                ("traded_lots", models.PositiveIntegerField(null=True, verbose_name="Lots traded")),
                ("working", portal.models.base.WorkingField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("published", "Announced"),
                            ("collected", "Bidding has ended"),
                            ("complete", "Settled"),
                        ],
                        default="published",
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.contract",
                        verbose_name="Contract",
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
            name="Remedy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                (
                    "price",
                    portal.models.base.PriceField(
                        decimal_places=4, max_digits=14, verbose_name="Delivery price"
                    ),
                ),
                ("choose_by", models.DateTimeField(verbose_name="Choose by")),
                ("traded_lots", models.PositiveIntegerField(null=True, verbose_name="Lots traded")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("pending", "Awaiting the choice"),
                            ("open", "Awaiting the auction"),
                            ("withdrawn", "Delivery ended"),
                            ("complete", "Settled"),
                        ],
                        default="pending",
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="remedies",
                        to="delivery.auction",
                    ),
                ),
                (
                    "default",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="delivery.default"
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
            name="Bidder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                (
                    "deposit",
                    portal.models.base.MoneyField(
                        decimal_places=2, max_digits=18, null=True, verbose_name="Deposit (yuan)"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("open", "Entered"), ("complete", "Settled")],
                        default="open",
                        max_length=8,
                        verbose_name="Status",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Client",
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bidders",
                        to="delivery.auction",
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
                    "place",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.place",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Bid",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "price",
                    portal.models.base.PriceField(decimal_places=4, max_digits=14, verbose_name="Price"),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                ("at", models.DateTimeField(verbose_name="Time")),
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
                    "bidder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bids", to="delivery.bidder"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Allotment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                (
                    "price",
                    portal.models.base.PriceField(decimal_places=4, max_digits=14, verbose_name="Price"),
                ),
                (
                    "payment",
                    portal.models.base.MoneyField(
                        decimal_places=2, max_digits=18, verbose_name="Payment (yuan)"
                    ),
                ),
                (
                    "proceeds",
                    portal.models.base.MoneyField(
                        decimal_places=2, max_digits=18, verbose_name="Due to the seller (yuan)"
                    ),
                ),
                ("working", portal.models.base.WorkingField()),
                (
                    "state",
                    models.CharField(
                        choices=[("handed_over", "Awaiting invoice"), ("complete", "Complete")],
                        default="handed_over",
                        max_length=12,
                        verbose_name="Status",
                    ),
                ),
                (
                    "buyer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Buyer",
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
                    "place",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="warehouses.place",
                        verbose_name="Place",
                    ),
                ),
                (
                    "seller",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Seller",
                    ),
                ),
                (
                    "bidder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="allotments",
                        to="delivery.bidder",
                    ),
                ),
                (
                    "remedy",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="allotments",
                        to="delivery.remedy",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RemoveConstraint(
            model_name="matchrun",
            name="one_run_a_day",
        ),
        migrations.AddField(
            model_name="deferral",
            name="test",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.inspection",
            ),
        ),
        migrations.AddField(
            model_name="deferral",
            name="untested_lots",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="intent",
            name="filed_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AlterField(
            model_name="bondedprice",
            name="process",
            field=models.CharField(
                choices=[("rolling", "Rolling"), ("one-off", "One-off"), ("lading", "Bill of lading")],
                max_length=8,
                verbose_name="Process",
            ),
        ),
        migrations.AlterField(
            model_name="declaration",
            name="process",
            field=models.CharField(
                choices=[("rolling", "Rolling"), ("one-off", "One-off"), ("lading", "Bill of lading")],
                max_length=8,
                verbose_name="Process",
            ),
        ),
        migrations.AlterField(
            model_name="default",
            name="cause",
            field=models.CharField(
                choices=[
                    ("short", "Short of money or receipts"),
                    ("no_certificate", "No qualification certificate"),
                    ("not_loaded", "Goods not loaded or not collected"),
                    ("quality", "Goods below the standard"),
                    ("unconfirmed", "Handover not confirmed in time"),
                    ("brand", "Fake brand"),
                    ("barred", "Position that may not be delivered"),
                ],
                max_length=16,
                verbose_name="Cause",
            ),
        ),
        migrations.AlterField(
            model_name="delivery",
            name="process",
            field=models.CharField(
                choices=[("rolling", "Rolling"), ("one-off", "One-off"), ("lading", "Bill of lading")],
                max_length=8,
                verbose_name="Process",
            ),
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
                ],
                default="matched",
                max_length=12,
                verbose_name="Status",
            ),
        ),
        migrations.AlterField(
            model_name="intent",
            name="first_place",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="warehouses.place",
            ),
        ),
        migrations.AlterField(
            model_name="matchrun",
            name="process",
            field=models.CharField(
                choices=[("rolling", "Rolling"), ("one-off", "One-off"), ("lading", "Bill of lading")],
                max_length=8,
                verbose_name="Process",
            ),
        ),
        migrations.AddConstraint(
            model_name="matchrun",
            constraint=models.UniqueConstraint(fields=("contract", "day", "process"), name="one_run_a_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="bid",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="400a05405efebba0122f5a70df5d28c336cb4982",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_b74b8",
                    table="delivery_bid",
                    when="BEFORE",
                ),
            ),
        ),
    ]
