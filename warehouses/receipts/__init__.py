"""The title to goods, and what is done with receipts while they are held."""
