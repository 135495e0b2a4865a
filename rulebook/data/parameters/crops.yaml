# Goods that age. A crop's months are counted from the one in which its year starts, which is 1.
crop_year_starts: ordinal         # the month
crop_life_months: ordinal         # the last in which it can be delivered
old_crop_discounts: table         # by the crop's month in which the contract falls
daily_discount: amount
daily_discount_from_month: ordinal
