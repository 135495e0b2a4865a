"""Board delivery by truck, train or ship, and cotton yarn without receipts (ZCE 79-80 and 82-93)."""
