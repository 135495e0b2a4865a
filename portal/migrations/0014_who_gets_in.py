import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

# Keys whose maker has already been deactivated, or has left the firm.
END_ORPHANED_KEYS = """
UPDATE portal_apikey key SET revoked_at = COALESCE((SELECT now FROM portal_rehearsal), CURRENT_TIMESTAMP)
FROM portal_user maker
WHERE maker.id = key.created_by_id AND key.revoked_at IS NULL
  AND (NOT maker.is_active OR maker.party_id <> key.party_id)
"""


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0013_queried_figures"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="sponsor_ids",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(), blank=True, default=list, editable=False, size=None
            ),
        ),
        migrations.AlterField(
            model_name="apikey",
            name="created_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="Made by",
            ),
        ),
        migrations.RunSQL(END_ORPHANED_KEYS, migrations.RunSQL.noop),
    ]
