"""Rolling delivery (Delivery 8-17, Clearing 66)."""
