# Board delivery
board_delivery: flag              # goods at a site are delivered by these rules, not those of FOT

# Thermal coal's price. Calorific values are in kcal/kg, and discounts in yuan a tonne.
coal_calorific_cap: positive
coal_declared_leeway: amount
coal_overstated_discount: amount
coal_upper_band_from: positive
coal_upper_basis: positive
coal_lower_band_from: positive
coal_lower_basis: positive
coal_lower_discount: amount
coal_below_band_share: share
coal_sulphur_free: percentage
coal_sulphur_limit: percentage    # the discount grows no further
coal_sulphur_discount: amount     # for each 0.1 point
coal_sulphur_shares: table        # the share that is paid, by the percentage that sulphur is above
coal_volatile_from: percentage
coal_volatile_to: percentage
coal_ash_limit: percentage
coal_off_range_share: share

# Thermal coal's weight
coal_weight_tolerance: amount     # tonnes for each ship
coal_shortage_multiple: multiple
coal_moisture_limit: percentage
