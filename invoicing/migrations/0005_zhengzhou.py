from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("invoicing", "0004_earlier_editions"),
    ]

    operations = [
        migrations.AlterField(
            model_name="billing",
            name="kind",
            field=models.CharField(
                choices=[
                    ("special", "Special VAT invoice"),
                    ("common", "Common VAT invoice"),
                    ("farm", "Special VAT invoice, or sales invoice for farm goods"),
                ],
                max_length=8,
                verbose_name="Kind",
            ),
        ),
    ]
