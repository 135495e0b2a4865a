from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("portal", "0011_speed"),
    ]

    operations = [
        migrations.CreateModel(
            name="QueuedTask",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("queue", models.TextField()),
                ("call", models.CharField(max_length=64)),
                ("message", models.TextField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("queue", "call"), name="a_call_waits_once")],
            },
        ),
        # The next tick replaces a message that a crash has lost, so writing one need not wait for the disk.
        migrations.RunSQL("ALTER TABLE portal_queuedtask SET UNLOGGED", migrations.RunSQL.noop),
    ]
