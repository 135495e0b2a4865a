"""What every role starts its day with: the to-do list, search, the calendar, and the first-run checklist."""
