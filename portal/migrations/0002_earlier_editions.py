from django.db import migrations, models

import portal.models.market


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="setting",
            name="one_setting_a_day",
        ),
        migrations.AddField(
            model_name="setting",
            name="edition",
            field=models.CharField(
                blank=True,
                choices=portal.models.market.edition_choices,
                max_length=20,
                verbose_name="Edition",
            ),
        ),
        migrations.AddConstraint(
            model_name="setting",
            constraint=models.UniqueConstraint(
                fields=("exchange", "product", "edition", "name", "since"), name="one_setting_a_day"
            ),
        ),
    ]
