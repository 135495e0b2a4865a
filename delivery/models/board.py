"""Board deliveries."""
