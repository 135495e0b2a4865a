import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0006_board"),
    ]

    operations = [
        pgtrigger.migrations.AddTrigger(
            model_name="application",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'LA', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     added; RETURN NULL;",
                    hash="9d56076021beeddbe5a3cf4efe66f70dbc8ccad4",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_23c13",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="delivery_application",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="application",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_updates",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                \n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'LA', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     (SELECT id, state FROM later EXCEPT SELECT id, state FROM earlier) AS moved ORDER BY id;\n                RETURN NULL;\n            ",
                    hash="eb3e3d50452328ac69672721c52849f5886ba589",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_feed_updates_c4a72",
                    referencing="REFERENCING OLD TABLE AS earlier  NEW TABLE AS later ",
                    table="delivery_application",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="declaration",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'C', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     added; RETURN NULL;",
                    hash="303c77e6025b67f382bcd161b6eb60311f2d3c9e",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_17390",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="delivery_declaration",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="declaration",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_updates",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                \n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'C', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     (SELECT id, state FROM later EXCEPT SELECT id, state FROM earlier) AS moved ORDER BY id;\n                RETURN NULL;\n            ",
                    hash="171d8869a7422a0d09bc320effb3980d34048ab8",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_feed_updates_6cfbf",
                    referencing="REFERENCING OLD TABLE AS earlier  NEW TABLE AS later ",
                    table="delivery_declaration",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="delivery",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'D', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     added; RETURN NULL;",
                    hash="a5d6ba31d997363bb40ebca8223d371838cfe48f",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_fbe4a",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="delivery_delivery",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="delivery",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_updates",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                \n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'D', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     (SELECT id, state FROM later EXCEPT SELECT id, state FROM earlier) AS moved ORDER BY id;\n                RETURN NULL;\n            ",
                    hash="3e2e8c986637711c9fc9e2d4cfc3e124f99372b7",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_feed_updates_fc1fc",
                    referencing="REFERENCING OLD TABLE AS earlier  NEW TABLE AS later ",
                    table="delivery_delivery",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intent",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'Y', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     added; RETURN NULL;",
                    hash="23faa8df204f86b2b4f7124e8b28b849553cace3",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_40f47",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="delivery_intent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intent",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_updates",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                \n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'Y', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     (SELECT id, state FROM later EXCEPT SELECT id, state FROM earlier) AS moved ORDER BY id;\n                RETURN NULL;\n            ",
                    hash="fb17bad29ffadefe986547e85515d5f65e905a3f",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_feed_updates_a2c23",
                    referencing="REFERENCING OLD TABLE AS earlier  NEW TABLE AS later ",
                    table="delivery_intent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="obligation",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_inserts",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'O', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     added; RETURN NULL;",
                    hash="f2f61bcaf76f367fdea23038297e624468d2d35c",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_feed_inserts_70cf2",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="delivery_obligation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="obligation",
            trigger=pgtrigger.compiler.Trigger(
                name="feed_updates",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                \n        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)\n        SELECT 'state', 'O', id, coalesce((SELECT now FROM portal_rehearsal), now()), now(), state FROM\n     (SELECT id, state FROM later EXCEPT SELECT id, state FROM earlier) AS moved ORDER BY id;\n                RETURN NULL;\n            ",
                    hash="7bb27b581a935d6549559a2cb3200824bafa20ec",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_feed_updates_94c0e",
                    referencing="REFERENCING OLD TABLE AS earlier  NEW TABLE AS later ",
                    table="delivery_obligation",
                    when="AFTER",
                ),
            ),
        ),
    ]
