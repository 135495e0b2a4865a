"""What every subject rests on: the clock, permissions, transitions, to-dos, steps, documents and the audit trail."""
