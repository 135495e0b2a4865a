"""Goods on their way to becoming receipts."""
