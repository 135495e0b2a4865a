# Standards that change with the stage, and what is settled when receipts are registered and cancelled.
quality_classes: table
graded_by_stage: flag             # goods going out have their own limits, and weight is added to them
always_in_sacks: flag
warehouse_bears_inspection: flag  # at load-in
storage_from_registration: flag   # its day is charged, and the day of deregistration is not
receipt_weight_tolerance: share   # within it, an overage or a shortage goes with the receipts
overage_price: positive           # yuan for each unit, announced each year; it has no default
premium_invoice_period: period    # from deregistration

# Premiums and discounts that the exchange announces, in yuan for each unit. None has a default.
colour_11_premium: amount
colour_21_premium: amount
colour_41_discount: amount
colour_12_discount: amount
colour_22_discount: amount
length_27_discount: amount
length_29_premium: amount
uniformity_u1_premium: amount
uniformity_u2_premium: amount
uniformity_u4_discount: amount
micronaire_a_premium: amount
micronaire_c2_discount: amount
strength_s1_premium: amount
strength_s2_premium: amount
strength_s4_discount: amount
preparation_p1_premium: amount
preparation_p3_discount: amount
fatty_acid_discount: amount
tenacity_discount: amount
tenacity_premium: amount
strength_variation_premium: amount
strength_variation_discount: amount
foreign_fibres_premium: amount
foreign_fibres_discount: amount
large_fruit_premium: amount
small_fruit_discount: amount
