"""Board delivery's steps of the day, and its part of the audit."""
