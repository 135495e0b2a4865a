"""The VAT invoices that a seller owes a buyer, and what a late one costs."""
