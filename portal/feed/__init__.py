"""The feed of events. Triggers note what changes, and it is numbered only once it has been committed."""
