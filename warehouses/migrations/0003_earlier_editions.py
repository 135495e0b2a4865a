from django.db import migrations, models

import portal.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("warehouses", "0002_warehouse_business"),
    ]

    operations = [
        migrations.AddField(
            model_name="bondedsale",
            name="quantity",
            field=portal.models.base.QuantityField(decimal_places=3, max_digits=14, null=True),
        ),
        migrations.AddField(
            model_name="dispute",
            name="final",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="bondedsale",
            name="method",
            field=models.CharField(
                choices=[
                    ("rolling", "Rolling delivery"),
                    ("one-off", "One-off delivery"),
                    ("lading", "Bill of lading delivery"),
                    ("efp", "Exchange of futures for physicals"),
                    ("transfer", "Transfer"),
                ],
                max_length=8,
            ),
        ),
        migrations.AlterField(
            model_name="place",
            name="kind",
            field=models.CharField(
                choices=[
                    ("storage", "Storage warehouse"),
                    ("factory", "Factory warehouse"),
                    ("group", "Group warehouse"),
                    ("site", "FOT site"),
                    ("port", "Port, for bills of lading"),
                ],
                max_length=8,
                verbose_name="Kind",
            ),
        ),
    ]
