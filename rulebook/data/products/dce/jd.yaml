exchange: DCE
name_en: Egg
name_zh: 鸡蛋
other_names: [鲜鸡蛋]
parameters:
  multiplier: {value: "10", source: "contract specification"}   # quoted per 500 kg
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  lot_size: {value: "5", source: "contract specification"}
  contract_months:
    - {value: [1, 2, 3, 4, 5, 6, 9, 10, 11, 12], source: "published contract dates"}
    - {from: "1707", value: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], source: "published contract dates"}
  last_trading_day:
    - {value: 10, source: "published contract dates"}
    - {from: "1703", value: -4, source: "published contract dates"}
  price_trading_days:
    - {from: "1703", value: 10, assumed: true}
  delivery_unit_lots: {value: 1, article: "DCE 2013 125"}   # 5 t
  commission: {value: "1", article: "DCE 2013 149"}
  invoice_kind: {value: common, article: "DCE 2013 53"}
  vat_rate: {value: "0.09", assumed: true}
  inspection_exemption: {value: true, article: "DCE 2013 122"}
  arrival_notice_period: {value: 3 calendar days, article: "DCE 2013 126"}
  documents: {value: [quarantine, disease_free_area, disinfection], article: "DCE 2013 127"}
  load_in_tolerance: {value: "0.02", article: "DCE 2013 130"}
  standard:
    article: "DCE 2013 134"
    value:
      transport_temperature: {zh: 复检样品运输温度, en: Temperature of a re-test sample in transit, unit: "°C", min: "0", max: "5", article: "DCE 2013 134", packaging: true, optional: true}
  efp_goods: {value: [other], article: "Egg 16"}
  fot_in_rolling: {value: true, article: "Egg 16"}
  fot_qualification: {value: true, article: "Egg 17"}
  report_validity_period: {value: 2 trading days, article: "Egg 40"}
  receipt_life_trading_days: {value: 1, article: "Egg 40"}
  receipt_expiry_day_included: {value: true, article: "Egg 40"}
  deferred_receipt_kinds: {value: [storage], article: "Egg 17"}
  daily_weight_loss: {value: "0.0002", assumed: true}   # DCE 2013 133 leaves it to a notice
  objection_trading_days: {value: 4, article: "DCE 2013 54"}
  retest_trading_days: {value: 7, article: "DCE 2013 54"}
  replacement_trading_days: {value: 12, article: "DCE 2013 54"}
  stack_reinspection_period: {value: 4 trading days, article: "DCE 2013 134"}
  objections_end_at_close: {value: true, article: "DCE 2013 134"}
  reinspection_in_whole_units: {value: true, article: "DCE 2013 134"}
  reinspection_test: {value: standard, article: "DCE 2013 134"}
  epidemic_rules: {value: true, article: "DCE 2013 136"}
  retest_conditions: {value: [transport_temperature], article: "DCE 2013 134"}
