"""The mechanisms that every API route is built from."""
