import django.db.models.deletion
from django.db import migrations, models

import portal.models.base
import portal.models.market


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0003_zhengzhou"),
        ("warehouses", "0003_earlier_editions"),
    ]

    operations = [
        migrations.AddField(
            model_name="loadin",
            name="overage",
            field=portal.models.base.QuantityField(decimal_places=3, default=0, max_digits=14),
        ),
        migrations.AddField(
            model_name="loadin",
            name="produced_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="loadout",
            name="addition",
            field=portal.models.base.QuantityField(decimal_places=3, default=0, max_digits=14),
        ),
        migrations.AddField(
            model_name="loadout",
            name="working",
            field=portal.models.base.WorkingField(null=True),
        ),
        migrations.AddField(
            model_name="registration",
            name="overage",
            field=portal.models.base.QuantityField(decimal_places=3, default=0, max_digits=14),
        ),
        migrations.AddField(
            model_name="registration",
            name="overage_price",
            field=portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14),
        ),
        migrations.AddField(
            model_name="registration",
            name="place_premium",
            field=portal.models.base.PriceField(decimal_places=4, default=0, max_digits=14),
        ),
        migrations.AddField(
            model_name="registration",
            name="produced_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="registration",
            name="vat_deposit",
            field=portal.models.base.MoneyField(decimal_places=2, default=0, max_digits=18),
        ),
        migrations.AlterField(
            model_name="fee",
            name="kind",
            field=models.CharField(
                choices=[
                    ("load_in", "Load-in fee"),
                    ("load_out", "Load-out fee"),
                    ("service", "Other services"),
                    ("sampling", "Sampling fee"),
                    ("inspection", "Inspection fee"),
                    ("quality_premium", "Quality premium"),
                    ("brand_premium", "Brand premium"),
                    ("weight_loss", "Weight lost in store"),
                    ("point_premium", "Premium of the pick-up point"),
                    ("place_premium", "Premium of the place"),
                    ("overage", "Overage or shortage"),
                    ("vat_deposit", "VAT deposit"),
                ],
                max_length=16,
                verbose_name="Kind",
            ),
        ),
        migrations.AlterField(
            model_name="place",
            name="kind",
            field=models.CharField(
                choices=[
                    ("storage", "Storage warehouse"),
                    ("factory", "Factory warehouse"),
                    ("transit", "Transit warehouse"),
                    ("group", "Group warehouse"),
                    ("site", "FOT site"),
                    ("port", "Port, for bills of lading"),
                ],
                max_length=8,
                verbose_name="Kind",
            ),
        ),
        migrations.CreateModel(
            name="PremiumInvoice",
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
                (
                    "amount",
                    portal.models.base.MoneyField(
                        decimal_places=2, max_digits=18, verbose_name="Amount (yuan)"
                    ),
                ),
                (
                    "deposit",
                    portal.models.base.MoneyField(
                        decimal_places=2, max_digits=18, verbose_name="VAT deposit (yuan)"
                    ),
                ),
                ("due_day", models.DateField(verbose_name="Due")),
                ("serial", models.CharField(blank=True, max_length=30, verbose_name="Invoice number")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("pending", "Awaiting invoice"),
                            ("passed", "Invoice being checked"),
                            ("done", "Deposit returned"),
                        ],
                        default="pending",
                        max_length=8,
                        verbose_name="Status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300)),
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
                    "load_out",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="premium_invoices",
                        to="warehouses.loadout",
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
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.account",
                        verbose_name="Invoice to",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
