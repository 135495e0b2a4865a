"""A member's or a client's statement, as a page, a PDF and a spreadsheet."""
