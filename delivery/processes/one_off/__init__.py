"""One-off delivery (Delivery 19-26, Clearing 65)."""
