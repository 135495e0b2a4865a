from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("invoicing", "0003_warehouse_business"),
    ]

    operations = [
        migrations.AlterField(
            model_name="entry",
            name="kind",
            field=models.CharField(
                choices=[
                    ("deposit", "Deposit"),
                    ("withdrawal", "Withdrawal"),
                    ("commission", "Commission"),
                    ("advance", "Margin turned into advance"),
                    ("delivery_margin", "Margin turned into delivery margin"),
                    ("margin_refund", "Margin returned"),
                    ("allocation", "Allocated to a delivery"),
                    ("earmark", "Earmarked"),
                    ("balance_payment", "Balance of the payment"),
                    ("proceeds", "Proceeds"),
                    ("retention", "Retained until the invoice"),
                    ("retention_release", "Retention released"),
                    ("refund", "Refund"),
                    ("top_up", "Taken from funds to cover a charge"),
                    ("late_fee", "Late fee"),
                    ("late_fee_refund", "Late fee returned"),
                    ("vat_compensation", "VAT compensation"),
                    ("damages", "Damages"),
                    ("fine", "Fine"),
                    ("forecast_deposit", "Forecast deposit"),
                    ("forfeit", "Forfeited"),
                    ("storage", "Storage fee"),
                    ("storage_payout", "Storage fees passed on"),
                    ("dispute_advance", "Costs of a dispute advanced"),
                    ("dispute_costs", "Costs of a dispute"),
                    ("compensation", "Compensation"),
                    ("withholding", "Withheld for a late invoice"),
                    ("withholding_refund", "Withholding returned"),
                    ("prepayment", "Paid in for receipts"),
                    ("weight_loss", "Weight lost in store"),
                    ("margin_call", "Advance or margin topped up"),
                    ("bid_deposit", "Deposit for an auction"),
                    ("price_difference", "Price difference"),
                    ("auction_fee", "Procurement or auction fee"),
                    ("inspection_fee", "Inspection fee"),
                    ("reversal", "Reversal"),
                ],
                max_length=20,
                verbose_name="Kind",
            ),
        ),
    ]
