"""What an exchange needs of this app before its first close."""

from portal.desk.checklist import Item
from portal.models import Party
from rulebook.text import Text
from warehouses.models import Designation, Receipt

ITEMS = [
    Item(
        "operators",
        60,
        Text("Add the firms that run warehouses"),
        Text("Add sites and inspection agencies in the same way, and a user for each."),
        "admin:portal_party_add",
        lambda _: Party.objects.filter(kind__in=[Party.Kind.WAREHOUSE, Party.Kind.SITE]).exists(),
        "kind=warehouse",
    ),
    Item(
        "places",
        70,
        Text("Add the delivery places"),
        Text("Each needs the products that it takes, with their premiums."),
        "admin:warehouses_place_add",
        lambda exchange: Designation.objects.filter(place__exchange=exchange).exists(),
    ),
    Item(
        "receipts",
        80,
        Text("Load the receipts already in store"),
        Text("Later ones come from the warehouses' load-ins."),
        "upload-new",
        lambda exchange: Receipt.objects.filter(registration__place__exchange=exchange).exists(),
        "kind=receipts",
    ),
]
