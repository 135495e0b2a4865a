"""What each kind of file does with its rows. `services/imports.py` runs them."""
