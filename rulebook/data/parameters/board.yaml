# Board delivery
board_delivery: flag              # goods at a site are delivered by these rules, not those of FOT
board_description: list           # what an intention says of its goods, beside any indicators
board_declares_indicators: flag
board_own_premium: flag           # the seller names the premium, and the standard's does not apply
board_own_premium_limit: share    # of the last settlement price, either way
board_form_period: period         # from the notice day
board_form_deadline: time
board_confirm_deadline: time
board_point_fixed: flag           # the goods are delivered at the matched place and no other
board_arrival_period: period      # from the notice day, for the buyer's conveyance
board_port_period: period         # from its arrival, for the seller's application to the port
board_transit_period: period      # from the confirmation of the form
board_start_period: period        # from the transit agreement
board_daily_tonnes: positive
board_last_day_months: ordinal    # the last delivery day ends this month, and the delivery month is 1
board_weight_tolerance: share
board_agency_inspects: flag       # an agency weighs and samples, and thermal coal's formulas apply
board_spot_check: flag            # the weight is worked out from a sample of the packages
board_check_hours: count
board_objection_period: period    # to ask for a re-inspection of an agency's report
board_retest_indicators: list     # where not all may be tested again
board_retest_period: period
board_retest_rule: word           # price, shared, declared_grade or declared_figures
board_tolerance_indicators: list  # those that make up the grade of quality tolerance
board_higher_is_better: list      # elsewhere, only a figure above a declared one that has no minimum is worse
board_negotiation_period: period
board_clearing_period: period     # from the day of the seller's clearing information
board_late_fine: amount           # yuan for each tonne and day
board_termination_period: period
board_longstop_period: period     # from the last delivery day, for whatever nobody has decided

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
