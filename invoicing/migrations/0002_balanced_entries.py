"""At commit, an entry's legs must sum to zero and move exactly the entry's amount.

The second condition also refuses an entry without legs, and legs added to an old one. This is plain SQL because
pgtrigger's wrapper aborts a subtransaction for each row, which makes a deferred trigger quadratic.
"""

from django.db import migrations

CREATE = """
CREATE FUNCTION invoicing_require_balanced() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    checked bigint;
BEGIN
    IF TG_TABLE_NAME = 'invoicing_entry' THEN checked := NEW.id; ELSE checked := NEW.entry_id; END IF;
    IF NOT (
        SELECT coalesce(sum(amount) = 0 AND sum(abs(amount)) = 2 * (SELECT amount FROM invoicing_entry WHERE id = checked), false)
        FROM invoicing_leg WHERE entry_id = checked
    ) THEN
        RAISE EXCEPTION 'Ledger entry % does not balance', checked USING ERRCODE = 'check_violation';
    END IF;
    RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER balanced AFTER INSERT ON invoicing_entry
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION invoicing_require_balanced();
CREATE CONSTRAINT TRIGGER balanced AFTER INSERT ON invoicing_leg
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION invoicing_require_balanced();
"""


class Migration(migrations.Migration):
    dependencies = [("invoicing", "0001_initial")]
    operations = [migrations.RunSQL([CREATE], "DROP FUNCTION invoicing_require_balanced CASCADE")]
