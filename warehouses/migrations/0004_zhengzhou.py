from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("warehouses", "0003_earlier_editions"),
    ]

    operations = [
        migrations.AddField(
            model_name="registration",
            name="produced_on",
            field=models.DateField(null=True),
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
    ]
