"""The addresses of the pages of procurements and auctions, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from delivery.models import Allotment, Auction, Bidder, Remedy
from delivery.processes.auctions import views
from portal.web.cases import case_paths
from portal.web.navigation import PUBLIC, Link, add
from rulebook.text import Text

urlpatterns = [
    path("public/auctions/", login_not_required(views.AuctionList.as_view()), name="public-auctions"),
    *case_paths(Auction, page=views.AuctionPage),
    *case_paths(Remedy, page=views.RemedyPage),
    *case_paths(Bidder),
    *case_paths(Allotment, page=views.AllotmentPage),
]

add(Link(PUBLIC, 26, Text("Procurements and auctions"), "public-auctions"))
