"""Exchange of futures for physicals: Trading chapter V, and Iron Ore 59-63 for bonded receipts."""
