"""What the Makefile runs to prepare a checkout. It is no part of the installed package."""
