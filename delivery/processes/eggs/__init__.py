"""Eggs in a storage warehouse, whose seller is paid only once the buyer can no longer object."""
