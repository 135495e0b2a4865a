"""The addresses of the market's pages, and their place in the menu."""

from django.urls import path

from portal.core.permissions import Permission
from portal.market.views import directory, public
from portal.web.exports import exportable
from portal.web.navigation import EXCHANGE, PUBLIC, RECORDS, Link, add
from rulebook.text import Text

urlpatterns = [
    path("clients/", directory.ClientList.as_view(), name="clients"),
    path("contracts/", directory.ContractList.as_view(), name="contracts"),
    path("quotes/", directory.QuoteList.as_view(), name="quotes"),
    path("public/dates/", exportable(public.dates), name="dates"),
    path("public/dates/<code>/", public.contract, name="contract"),
    path("public/editions/", exportable(public.editions_page), name="editions"),
    path("public/calculators/", public.calculator, name="calculators"),
    path("public/calculators/<name>/", public.calculator, name="calculator"),
]

add(
    Link(RECORDS, 22, Text("Clients"), "clients", Permission.SEE_DELIVERIES),
    Link(EXCHANGE, 30, Text("Daily quotes"), "quotes", Permission.LOAD_FILES),
    Link(EXCHANGE, 90, Text("Reference data"), "admin:index", Permission.RUN_CLOSE),
    Link(PUBLIC, 0, Text("Contract dates"), "dates"),
    Link(PUBLIC, 80, Text("Editions"), "editions"),
    Link(PUBLIC, 90, Text("Calculators"), "calculators"),
)
