"""The mechanisms that every page is built from."""
