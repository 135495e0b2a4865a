import django.db.models.deletion
from django.db import migrations, models

import portal.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0004_earlier_editions"),
        ("portal", "0003_zhengzhou"),
    ]

    operations = [
        migrations.CreateModel(
            name="EfpIntention",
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
                        choices=[("seller", "Seller"), ("buyer", "Buyer")], max_length=6, verbose_name="Side"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                ("terms", models.CharField(max_length=300, verbose_name="Goods, place and price")),
                ("contact", models.CharField(max_length=120, verbose_name="Contact")),
                ("last_day", models.DateField(verbose_name="Last day")),
                (
                    "state",
                    models.CharField(
                        choices=[("published", "Published"), ("withdrawn", "Withdrawn")],
                        default="published",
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
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="NoticeAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("due_at", models.DateTimeField(verbose_name="Due")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Awaiting confirmation"),
                            ("done", "Confirmed"),
                            ("pending", "Objection awaiting the exchange"),
                            ("complete", "Objection answered"),
                        ],
                        default="open",
                        max_length=8,
                        verbose_name="Status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="Reason")),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="answers",
                        to="delivery.delivery",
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
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="portal.party",
                        verbose_name="Member",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OptOut",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("filed", "Filed"), ("withdrawn", "Withdrawn")],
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
            ],
        ),
        migrations.CreateModel(
            name="Response",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lots", models.PositiveIntegerField(verbose_name="Lots")),
                ("at", models.DateTimeField(verbose_name="Time")),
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
                    "declaration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="responses",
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
        ),
        migrations.RemoveConstraint(
            model_name="obligation",
            name="one_obligation",
        ),
        migrations.AddField(
            model_name="declaration",
            name="automatic",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="declaration",
            name="goods",
            field=portal.models.base.WorkingField(null=True),
        ),
        migrations.AddField(
            model_name="efp",
            name="handover_day",
            field=models.DateField(null=True),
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
                    ("overseas", "Duty-paid receipts for an overseas buyer"),
                    ("barred", "Position that may not be delivered"),
                ],
                max_length=16,
                verbose_name="Cause",
            ),
        ),
        migrations.AlterField(
            model_name="efp",
            name="state",
            field=models.CharField(
                choices=[
                    ("proposed", "Awaiting the other side"),
                    ("pending", "Awaiting review"),
                    ("approved", "Approved, for the close"),
                    ("matched", "Awaiting handover"),
                    ("ended", "Ended in default"),
                    ("handed_over", "Awaiting invoice"),
                    ("open", "Awaiting proof"),
                    ("complete", "Complete"),
                    ("rejected", "Rejected"),
                    ("withdrawn", "Withdrawn"),
                    ("lapsed", "Lapsed"),
                ],
                default="proposed",
                max_length=12,
                verbose_name="Status",
            ),
        ),
        migrations.AddConstraint(
            model_name="obligation",
            constraint=models.UniqueConstraint(fields=("contract", "account", "side"), name="one_obligation"),
        ),
        migrations.AddConstraint(
            model_name="optout",
            constraint=models.UniqueConstraint(fields=("contract", "account"), name="one_opt_out"),
        ),
        migrations.AddConstraint(
            model_name="response",
            constraint=models.CheckConstraint(condition=models.Q(("lots__gt", 0)), name="responds_for_lots"),
        ),
    ]
