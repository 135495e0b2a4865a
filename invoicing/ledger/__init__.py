"""The double-entry ledger and its balances."""
