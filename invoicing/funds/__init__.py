"""Members' deposits, withdrawals and debts, and the reversal of entries."""
