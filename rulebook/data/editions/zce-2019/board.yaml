# Board delivery (chapter 5), and cotton yarn without registered receipts (article 80).
# Where the text counts the first day in, the period here is one day shorter than its figure.
parameters:
  board_form_period: {value: 2 trading days, article: "ZCE 83"}
  board_form_deadline: {value: "13:30", article: "ZCE 83"}
  board_confirm_deadline: {value: "15:00", article: "ZCE 83"}
  board_last_day_months: {value: 1, assumed: true}
  board_weight_tolerance: {value: "0.03", assumed: true}
  board_check_hours: {value: 24, article: "ZCE 86"}
  board_retest_period: {value: 5 working days, assumed: true}
  board_negotiation_period: {value: 3 working days, assumed: true}
  board_clearing_period: {value: 2 trading days, article: "ZCE 79"}
  board_late_fine: {value: "5", article: "ZCE 91"}
  board_termination_period: {value: 2 working days, article: "ZCE 93"}
  board_longstop_period: {value: 30 calendar days, assumed: true}

variations:
  - products: [PM, RS, ZC, AP]
    parameters:
      board_delivery: {value: true, article: "ZCE 4"}
      fot_in_rolling: {value: true, article: "ZCE 72"}
      fot_in_one_off: {value: true, article: "ZCE 73"}

  - products: [CY]
    parameters:
      board_delivery: {value: true, article: "ZCE 80"}
      fot_in_rolling: {value: true, article: "ZCE 72"}
      fot_in_one_off: {value: false, article: "ZCE 73"}
      board_description: {value: [manufacturer, contact], article: "ZCE 72"}
      board_declares_indicators: {value: true, article: "ZCE 72"}
      board_own_premium: {value: true, article: "ZCE 72"}
      board_own_premium_limit: {value: "0.20", assumed: true}
      board_form_period: {value: 2 trading days, article: "ZCE 80"}
      board_form_deadline: {value: "13:30", article: "ZCE 80"}
      board_confirm_deadline: {value: "15:00", article: "ZCE 80"}
      board_point_fixed: {value: true, article: "ZCE 80"}
      board_last_day_months: {value: 1, article: "ZCE 80"}
      board_check_hours: {value: 24, assumed: true}
      board_retest_period: {value: 10 working days, article: "ZCE 80"}
      board_retest_rule: {value: declared_figures, article: "ZCE 80"}
      board_higher_is_better: {value: [tenacity], assumed: true}
      board_negotiation_period: {value: 3 working days, article: "ZCE 80"}

  - products: [PM, RS, AP]
    parameters:
      board_transit_period: {value: 3 working days, article: "ZCE 85"}
      board_start_period: {value: 2 calendar days, article: "ZCE 86"}

  - products: [PM, RS]
    parameters:
      board_description: {value: [grade, crop_year, storage], article: "ZCE 72"}
      board_daily_tonnes: {value: "300", article: "ZCE 86"}
      board_retest_rule: {value: shared, article: "ZCE 87"}

  - products: [AP]
    parameters:
      board_description: {value: [grade, origin], article: "ZCE 72"}
      board_declares_indicators: {value: true, article: "ZCE 72"}
      board_point_fixed: {value: true, article: "ZCE 84"}
      board_daily_tonnes: {value: "20", article: "ZCE 86"}
      board_spot_check: {value: true, article: "ZCE 65"}
      board_retest_period: {value: 5 working days, article: "ZCE 87"}
      board_retest_rule: {value: declared_grade, article: "ZCE 87"}
      board_tolerance_indicators: {value: [quality_tolerance, wounded], article: "ZCE 63"}

  - products: [ZC]
    parameters:
      board_description:
        value: [port_company, gross_calorific, dry_volatile, ash_fusibility, coal_class, origin, file]
        article: "ZCE 72"
      board_declares_indicators: {value: true, article: "ZCE 72"}
      board_arrival_period: {value: 6 working days, article: "ZCE 86"}
      board_port_period: {value: 1 calendar day, article: "ZCE 86"}
      board_agency_inspects: {value: true, article: "ZCE 87"}
      board_objection_period: {value: 5 working days, article: "ZCE 87"}
      board_retest_indicators: {value: [calorific, sulphur, volatile, ash], article: "ZCE 87"}
      board_retest_period: {value: 3 working days, article: "ZCE 87"}
      board_retest_rule: {value: price, article: "ZCE 87"}
      board_late_fine: {value: "1", article: "ZCE 91"}
      coal_calorific_cap: {value: "6000", article: "ZCE 92"}
      coal_declared_leeway: {value: "300", article: "ZCE 92"}
      coal_overstated_discount: {value: "5", article: "ZCE 92"}
      coal_upper_band_from: {value: "5300", article: "ZCE 92"}
      coal_upper_basis: {value: "5500", article: "ZCE 92"}
      coal_lower_band_from: {value: "4800", article: "ZCE 92"}
      coal_lower_basis: {value: "5000", article: "ZCE 92"}
      coal_lower_discount: {value: "90", article: "ZCE 92"}
      coal_below_band_share: {value: "0.50", article: "ZCE 92"}
      coal_sulphur_free: {value: "0.6", article: "ZCE 50"}
      coal_sulphur_limit: {value: "1", article: "ZCE 50"}
      coal_sulphur_discount: {value: "4", article: "ZCE 50"}
      coal_sulphur_shares: {value: {"1": "0.80", "1.5": "0.50", "2": "0.20"}, article: "ZCE 92"}
      coal_volatile_from: {value: "30", article: "ZCE 50"}
      coal_volatile_to: {value: "42", article: "ZCE 50"}
      coal_ash_limit: {value: "30", article: "ZCE 50"}
      coal_off_range_share: {value: "0.80", article: "ZCE 92"}
      coal_weight_tolerance: {value: "500", article: "ZCE 49"}
      coal_shortage_multiple: {value: "2", article: "ZCE 49"}
      coal_moisture_limit: {value: "20", article: "ZCE 50"}
