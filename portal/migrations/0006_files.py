import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.models.uploads


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0005_api"),
    ]

    operations = [
        migrations.RenameField("upload", "exchange", "party"),
        migrations.AddField(
            model_name="upload",
            name="again",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="upload",
            name="attempts",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="upload",
            name="fingerprint",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="upload",
            name="is_long",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="upload",
            name="language",
            field=models.CharField(default="en", max_length=10),
        ),
        migrations.AddField(
            model_name="upload",
            name="loaded_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="problems",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="upload",
            name="state",
            field=models.CharField(
                choices=[
                    ("checking", "Checking the file"),
                    ("ready", "Ready to load"),
                    ("loading", "Loading the file"),
                    ("loaded", "Loaded"),
                    ("refused", "Not loaded"),
                    ("failed", "Failed"),
                ],
                default="ready",
                max_length=8,
                verbose_name="Status",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="kind",
            field=models.CharField(
                choices=portal.models.uploads.kind_choices, max_length=20, verbose_name="Kind"
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="party",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="portal.party",
                verbose_name="Firm",
            ),
        ),
        migrations.AddIndex(
            model_name="upload",
            index=models.Index(
                condition=models.Q(("state__in", ["checking", "loading"])),
                fields=["id"],
                name="uploads_to_run",
            ),
        ),
        migrations.RunSQL(
            "UPDATE portal_upload SET state = 'loaded' WHERE loaded_at IS NOT NULL; SET CONSTRAINTS ALL IMMEDIATE",
            migrations.RunSQL.noop,
        ),
    ]
