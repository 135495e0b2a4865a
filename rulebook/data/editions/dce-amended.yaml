exchange: DCE
exchange_en: Dalian Commodity Exchange
exchange_zh: 大连商品交易所
latest: true
parameters:
  last_trading_day: {value: 10, source: "published contract dates"}
  unit: {value: tonne, source: "contract specification"}
  delivery_unit_lots: {value: 1, assumed: true}
  receipt_kinds: {value: [storage, factory], article: "Delivery 4"}
  bonded: {value: false, article: "Product rules 16"}
  certificate_required: {value: false, article: "Product rules 16"}

  night_ends: {value: "08:00", assumed: true}
  declaration_deadline: {value: "11:30", article: "Delivery 11"}
  publication_time: {value: "13:30", article: "Delivery 11"}
  market_close: {value: "15:00", source: "trading hours"}
  night_starts: {value: "21:00", assumed: true}

  rolling_handover_trading_days: {value: 2, article: "Delivery 16"}
  submission_trading_days: {value: 1, article: "Delivery 22"}
  one_off_matching_trading_days: {value: 2, article: "Delivery 23"}
  last_delivery_trading_days: {value: 3, article: "Delivery 24"}
  invoice_details_trading_days: {value: 1, article: "Delivery 15"}
  invoice_trading_days: {value: 7, article: "Delivery 15"}
  invoice_answer_trading_days: {value: 2, assumed: true}

  rolling_steps: {value: [intents_by_status, earliest_lots], article: "Delivery 12"}
  one_off_steps:
    value: [overseas_bonded_intents, bonded_to_overseas, intents, longest_held]
    article: "Delivery 23"
  rolling_review: {value: true, article: "Delivery 11"}
  rolling_intents: {value: published, article: "Delivery 11"}
  ban_years: {value: 1, article: "Delivery 11"}
  barred_positions: {value: member_performs, article: "DCE 2013 4"}

  margin_rate: {value: "0.20", assumed: true}
  commission: {value: "1", assumed: true}
  first_payment_share: {value: "0.80", article: "Delivery 16"}
  damages_share: {value: "0.20", article: "old Delivery 23"}
  both_default_fine_share: {value: "0.05", article: "old Delivery 23"}
  barred_fine_share: {value: "0.20", article: "DCE 2013 4"}
  invoice_kind: {value: special, article: "DCE 2013 53"}
  late_invoice_daily_rate: {value: "0.0005", article: "Clearing 64"}
  late_invoice_days: {value: 30, article: "Clearing 64"}
  vat_rate: {value: "0.13", assumed: true}

  # Bonded goods. import_fees and import_duty_rate have no sensible default.
  consumption_tax: {value: "0", assumed: true}
  bonded_invoice_grace_trading_days: {value: 7, article: "Iron Ore 25"}
  bonded_withholding_share: {value: "0.05", article: "Iron Ore 25"}
  customs_clearance_period: {value: 10 working days, article: "Iron Ore 73"}
  price_limit: {value: "0.04", assumed: true}
  delivery_month_price_limit: {value: "0.06", assumed: true}

  efp_goods: {value: [receipts, other], article: "Trading V"}
  efp_deadline: {value: "14:00", article: "Trading V"}
  efp_last_trading_days: {value: 3, article: "Trading V"}
  efp_may_open: {value: true, article: "Trading V"}
  efp_proof_period: {value: 30 calendar days, assumed: true}

  # Warehouses. The rules on receipts are not among our texts, so most products borrow iron ore's periods.
  # storage_fee and late_pickup_fee have no sensible default.
  forecast_deposit: {value: "10", assumed: true}
  forecast_period: {value: 30 calendar days, assumed: true}
  arrival_notice_period: {value: 3 calendar days, assumed: true}
  answer_period: {value: 2 trading days, assumed: true}
  summer_months: {value: [5, 6, 7, 8, 9, 10], article: "DCE 2013 152"}
  storage_payment_trading_days: {value: 3, article: "DCE 2013 153"}
  expiry_warning_period: {value: 30 calendar days, assumed: true}
  receipt_margin_share: {value: "0.80", assumed: true}
  storage_pickup_period: {value: 10 working days, assumed: true}
  factory_pickup_period: {value: 4 calendar days, assumed: true}
  factory_liability_period: {value: 19 calendar days, assumed: true}
  factory_speed_share: {value: "0.05", assumed: true}
  factory_completion_share: {value: "0.05", assumed: true}
  factory_refund_share: {value: "1.20", assumed: true}
  pickup_code_tries: {value: 5, assumed: true}
  sample_keeping_period: {value: 30 calendar days, assumed: true}
  stack_reinspection_period: {value: 10 working days, assumed: true}
  storage_reinspection_period: {value: 15 calendar days, assumed: true}
  factory_reinspection_period: {value: 5 working days, assumed: true}
  reinspection_test: {value: margin, assumed: true}
  inspection_period: {value: 5 working days, assumed: true}
  inspection_advance: {value: "2000", assumed: true}
  remedy_period: {value: 15 calendar days, assumed: true}

  # Free on truck. The texts give its timetable for live hogs only, and none of its other details.
  fot_in_rolling: {value: false, article: "Product rules 16"}
  fot_in_one_off: {value: false, article: "Product rules 16"}
  fot_loading_period: {value: 4 trading days, assumed: true}
  fot_weight_tolerance: {value: "0.03", assumed: true}
  fot_weighing_margin: {value: "0.003", assumed: true}
  fot_payment_trading_days: {value: 6, assumed: true}
  fot_damages_share: {value: "0.20", assumed: true}

variations:
  # With no rolling delivery, their payment and invoice rest on the chapter on one-off delivery.
  - products: [l, v, pp]
    articles: {Delivery 15: Delivery 25, Delivery 16: Delivery 24, Clearing 66: Clearing 65}
    parameters: {}

  - products: [i]
    articles: {Product rules 16: Iron Ore 17}
    parameters: {}

  - products: [lh]
    articles: {Product rules 16: Live Hog 18}
    parameters: {}
