"""What the wheel carries. `templates` and `static` lie at the top of a checkout, and inside `portal` once installed."""

from setuptools import find_packages, setup

CODE = ["rulebook*", "portal*", "invoicing*", "warehouses*", "delivery*", "rehearsal*"]
ASSETS = {"portal.templates": "templates", "portal.static": "static"}

setup(packages=[*find_packages(include=CODE), *ASSETS], package_dir=ASSETS)
