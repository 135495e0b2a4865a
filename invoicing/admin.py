from django.contrib import admin

from invoicing.models import Entry
from portal.web.admin_pages import ReadOnlyAdmin


@admin.register(Entry)
class EntryAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "day", "kind", "subject", "amount")
    search_fields = ["subject"]
