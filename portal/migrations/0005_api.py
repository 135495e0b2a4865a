import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0004_desk"),
    ]

    operations = [
        migrations.CreateModel(
            name="ApiKey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, verbose_name="Name")),
                (
                    "scopes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=40), size=None, verbose_name="Scopes"
                    ),
                ),
                ("read_only", models.BooleanField(default=False, verbose_name="Read only")),
                ("sha256", models.CharField(max_length=64, unique=True)),
                ("ending", models.CharField(max_length=4, verbose_name="Ends with")),
                ("created_at", models.DateTimeField(verbose_name="Created")),
                ("valid_until", models.DateField(null=True, verbose_name="Valid until")),
                ("last_used_at", models.DateTimeField(null=True, verbose_name="Last used")),
                ("revoked_at", models.DateTimeField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("todo", "Todo"),
                            ("document", "Document"),
                            ("audit", "Audit"),
                            ("state", "State"),
                        ],
                        max_length=8,
                    ),
                ),
                ("prefix", models.CharField(max_length=4, null=True)),
                ("row_id", models.BigIntegerField()),
                ("at", models.DateTimeField()),
                ("written_at", models.DateTimeField()),
                ("state_before", models.CharField(max_length=20, null=True)),
                ("state_after", models.CharField(max_length=20, null=True)),
                ("hash_before", models.BigIntegerField(null=True)),
                ("hash_after", models.BigIntegerField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField()),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("todo.opened", "Todo Opened"),
                            ("todo.changed", "Todo Changed"),
                            ("todo.closed", "Todo Closed"),
                            ("document.issued", "Document Issued"),
                            ("state.changed", "State Changed"),
                            ("action.recorded", "Recorded"),
                        ],
                        max_length=16,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("written_at", models.DateTimeField()),
                ("subject", models.CharField(max_length=80)),
                ("scope", models.CharField(max_length=40)),
                ("state", models.CharField(max_length=20, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="RequestCount",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "caller",
                        "minute",
                        "backend",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("caller", models.CharField(max_length=80)),
                ("minute", models.BigIntegerField()),
                ("backend", models.IntegerField()),
                ("requests", models.IntegerField()),
            ],
        ),
        migrations.AddField(
            model_name="auditevent",
            name="key",
            field=models.CharField(blank=True, default="", max_length=16, verbose_name="API key"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="auditevent",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n            INSERT INTO portal_change (source, row_id, at, written_at, state_after)\n            SELECT 'audit', id, at, now(), NULL FROM added;\n            RETURN NULL;\n        ",
                    hash="1f94581c1d4a783fdbc9d7718aba9e3b51d5d48c",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_9528b",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="portal_auditevent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="document",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n            INSERT INTO portal_change (source, row_id, at, written_at, state_after)\n            SELECT 'document', id, issued_at, now(), NULL FROM added;\n            RETURN NULL;\n        ",
                    hash="b18d358731ae1411a4a1fce808b4953d147186bd",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_5a120",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="portal_document",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="todo",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n            INSERT INTO portal_change (source, row_id, at, written_at, state_after)\n            SELECT 'todo', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM added;\n            RETURN NULL;\n        ",
                    hash="95dfb42877d3c0e8fb156ba7ddefb5cf215c409b",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_addd7",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="portal_todo",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="todo",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_updates",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n            INSERT INTO portal_change\n                (source, row_id, at, written_at, state_before, state_after, hash_before, hash_after)\n            SELECT 'todo', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), max(was), max(became), max(had), max(has)\n            FROM (\n                SELECT id, state, NULL, hash_record_extended(earlier, 0), NULL::bigint FROM earlier\n                UNION ALL\n                SELECT id, NULL, state, NULL, hash_record_extended(later, 0) FROM later\n            ) AS sides (id, was, became, had, has)\n            GROUP BY id HAVING max(had) <> max(has) ORDER BY id;\n            RETURN NULL;\n        ",
                    hash="2a3f4149e9cb7308f587d9cae996f2d94a36524d",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_feed_updates_d693c",
                    referencing="REFERENCING OLD TABLE AS earlier  NEW TABLE AS later ",
                    table="portal_todo",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="apikey",
            name="created_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="apikey",
            name="party",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="portal.party"
            ),
        ),
        migrations.AddField(
            model_name="apikey",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="api_keys",
                to=settings.AUTH_USER_MODEL,
                verbose_name="Acts as",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="audit",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="portal.auditevent",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="document",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="portal.document",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="party",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="portal.party",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="todo",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="portal.todo",
            ),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.UniqueConstraint(fields=("party", "position"), name="one_event_at_a_position"),
        ),
        # The counts are worth nothing after a crash, and writing them must not wait for the disk.
        migrations.RunSQL("ALTER TABLE portal_requestcount SET UNLOGGED", migrations.RunSQL.noop),
    ]
