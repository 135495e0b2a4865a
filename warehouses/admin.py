from django.contrib import admin

from portal.admin import ReadOnlyAdmin, ReferenceAdmin
from warehouses.models import Designation, Place, Receipt


class Designations(admin.TabularInline):
    model = Designation
    extra = 1


@admin.register(Place)
class PlaceAdmin(ReferenceAdmin):
    fields = ["code", "exchange", "kind", "name", "name_en", "operator", "group", "takes_bonded"]
    list_display = ["code", "name", "kind", "operator", "group"]
    list_filter = ["kind"]
    search_fields = ["code", "name", "name_en"]
    inlines = [Designations]
    fixed = ("code", "exchange", "kind")


@admin.register(Receipt)
class ReceiptAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "units", "owner", "lots", "held_for")
    search_fields = ["owner__code", "held_for"]
