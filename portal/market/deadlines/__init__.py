"""Deadlines follow the calendar, the hours of the day, and a contract's dates."""
