"""Scenarios and the demo: the portal played from outside, through its own API."""
