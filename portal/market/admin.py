"""The admin's pages for firms, clients and years of holidays."""

from django.contrib import admin

from portal.models import Account, Client, CompleteYear, Party
from portal.web.admin_pages import ReferenceAdmin


@admin.register(Party)
class PartyAdmin(ReferenceAdmin):
    fields = list_display = ("code", "kind", "name", "name_en")
    list_filter = ["kind"]
    search_fields = ["code", "name", "name_en"]
    fixed = ("code", "kind")


@admin.register(Client)
class ClientAdmin(ReferenceAdmin):
    fields = list_display = ("code", "kind", "name", "name_en", "no_invoices")
    list_filter = ["kind"]
    search_fields = ["code", "name", "name_en"]
    fixed = ("code",)


@admin.register(Account)
class AccountAdmin(ReferenceAdmin):
    list_display = ["code", "member", "client"]
    search_fields = ["code", "client__name", "client__name_en"]
    raw_id_fields = ["client"]
    fixed = ("member", "client")


admin.site.register(CompleteYear, ReferenceAdmin)
