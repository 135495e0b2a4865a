"""Checking and loading the files that firms send."""
