"""The API routes of board delivery."""

RESOURCES: dict = {}
