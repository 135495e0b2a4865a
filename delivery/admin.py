from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from delivery.models import Ban, Delivery, MatchRun
from portal.models.market import product_choices
from portal.web.actions import signed_in
from portal.web.admin_pages import ReadOnlyAdmin, ReferenceAdmin
from rulebook.products import products


def _own_products(request: HttpRequest) -> set[str]:
    return {code for code, product in products().items() if product.exchange == signed_in(request).party_id}


@admin.register(Ban)
class BanAdmin(ReferenceAdmin):
    list_display = ["client", "product", "begins", "ends"]
    raw_id_fields = ["client"]

    def get_queryset(self, request: HttpRequest) -> Any:
        """A ban belongs to the exchange of its product."""
        return super().get_queryset(request).filter(product__in=_own_products(request))

    def formfield_for_choice_field(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        own = _own_products(request)
        options["choices"] = [("", "---------"), *(one for one in product_choices() if one[0] in own)]
        return super().formfield_for_choice_field(db_field, request, **options)


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    fields = ("number", "contract", "seller", "buyer", "lots", "payment", "state")
    list_display = ("number", "contract_code", "seller_code", "buyer_code", "lots", "payment", "state")

    @admin.display(description=_("Contract"), ordering="contract_id")
    def contract_code(self, delivery: Delivery) -> str:
        return delivery.contract_id

    @admin.display(description=_("Seller"), ordering="seller_id")
    def seller_code(self, delivery: Delivery) -> str:
        return delivery.seller_id

    @admin.display(description=_("Buyer"), ordering="buyer_id")
    def buyer_code(self, delivery: Delivery) -> str:
        return delivery.buyer_id


@admin.register(MatchRun)
class MatchRunAdmin(ReadOnlyAdmin):
    fields = list_display = ("number", "contract", "day", "pairs", "lower_bound", "digest")
    list_select_related = ["contract"]

    @admin.display(description="SHA-256")
    def digest(self, run: MatchRun) -> str:
        return run.sha256
