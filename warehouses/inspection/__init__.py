"""Ordering an inspection, and its report."""
