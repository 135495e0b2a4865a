from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0002_earlier_editions"),
    ]

    operations = [
        migrations.AddField(
            model_name="client",
            name="no_invoices",
            field=models.BooleanField(default=False, verbose_name="Cannot give or take VAT invoices"),
        ),
    ]
