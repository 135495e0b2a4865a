exchange: DCE
name_en: Iron Ore
name_zh: 铁矿石
parameters:
  multiplier: {value: "100", article: "Iron Ore 9"}
  tick:
    - {value: "1", source: "contract specification"}
    - {from: "1505", value: "0.5", article: "Iron Ore 11"}
  processes: {value: [rolling, one-off], article: "Iron Ore 17"}
  last_trading_day: {value: 10, article: "Iron Ore 14"}
  delivery_unit_lots: {value: 100, article: "Iron Ore 20"}   # 10,000 t
  commission: {value: "0.5", article: "DCE 2013 149"}
  bonded: {value: true, article: "Iron Ore 17"}
  barred_positions: {value: close_out, article: "DCE 2013 4"}
  storage_fee: {value: "0.50", article: "DCE 2013 152"}
  forecast_deposit: {value: "20", article: "Iron Ore 29"}
  arrival_notice_period: {value: 3 calendar days, article: "Iron Ore 30"}
  brand_required: {value: true, article: "Iron Ore 5"}
  origins:
    article: "Iron Ore 37"
    value:   # domestic ore has factory receipts only (Iron Ore 21)
      imported: [analysis, title, delivery_order, stack]
      processed_at_port: [analysis, title, delivery_order, stack]
      domestic: [analysis]
  inspection_exemption: {value: true, article: "Iron Ore 31"}
  moisture_basis: {value: "0", article: "Iron Ore 33"}
  standard:
    article: "Iron Ore 33"
    value:
      moisture: {zh: 水分, en: Moisture, unit: "%", article: "Iron Ore 33"}
  receipt_expiry_months: {value: [3, 9], article: "Iron Ore 38"}
  receipt_expiry_day_included: {value: false, article: "Iron Ore 38"}
  storage_pickup_period: {value: 10 working days, article: "Iron Ore 42"}
  pickup_notice_period: {value: 3 calendar days, article: "Iron Ore 42"}
  factory_pickup_period: {value: 4 calendar days, article: "Iron Ore 46"}
  factory_liability_period: {value: 19 calendar days, article: "Iron Ore 49"}
  late_pickup_fee: {value: "0.1", article: "Iron Ore 48"}
  overdue_pickup_fee: {value: "0.5", article: "Iron Ore 48"}
  factory_speed_share: {value: "0.05", article: "Iron Ore 50"}
  factory_completion_share: {value: "0.05", article: "Iron Ore 51"}
  factory_refund_share: {value: "1.20", article: "Iron Ore 51"}
  sample_keeping_period: {value: 15 calendar days, article: "Iron Ore 46"}
  stack_reinspection_period: {value: 10 working days, article: "Iron Ore 45"}
  storage_reinspection_period: {value: 15 calendar days, article: "Iron Ore 43"}
  factory_reinspection_period: {value: 5 working days, article: "Iron Ore 46"}
  reinspection_test: {value: margin, article: "Iron Ore 45"}
  brand_objection_period: {value: 10 working days, article: "Iron Ore 41"}
  brand_ruling_period: {value: 10 trading days, article: "Iron Ore 82"}
  brand_dispute_fee: {value: "10000", assumed: true}
  remedy_period: {value: 15 calendar days, article: "Iron Ore 83"}
  factory_takes_samples: {value: true, article: "Iron Ore 46"}
