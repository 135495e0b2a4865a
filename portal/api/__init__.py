"""The mechanisms that every API route is built from, and the portal's own routes."""
