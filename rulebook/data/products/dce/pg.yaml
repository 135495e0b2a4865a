exchange: DCE
name_en: Liquefied Petroleum Gas
name_zh: 液化石油气
other_names: [LPG, 液化气]
parameters:
  multiplier: {value: "20", article: "LPG 8"}
  tick: {value: "1", article: "LPG 10"}
  processes: {value: [rolling, one-off], article: "LPG 16"}
  last_trading_day: {value: -4, article: "LPG 13"}
  price_trading_days: {value: 10, article: "LPG 20"}
  delivery_unit_lots: {value: 1, article: "LPG 21"}   # 20 t
  receipt_kinds: {value: [factory], article: "LPG 22"}
  certificate_required: {value: true, article: "LPG 17"}
  certificate_deadline: {value: "14:30", article: "LPG 17"}
  invoice_kind: {value: special, article: "LPG 25"}
  vat_rate: {value: "0.09", assumed: true}
  receipt_expiry_months: {value: [3, 9], article: "LPG 28"}
  receipt_expiry_day_included: {value: true, article: "LPG 28"}
  factory_pickup_period: {value: 7 calendar days, article: "LPG 29"}
  factory_liability_period: {value: 27 calendar days, article: "LPG 35"}
  late_pickup_fee: {value: "6", article: "LPG 34"}
  factory_speed_share: {value: "0.05", article: "LPG 36"}
  factory_completion_share: {value: "0.05", article: "LPG 37"}
  factory_refund_share: {value: "1.20", article: "LPG 37"}
  sampling_notice_period: {value: 2 calendar days, article: "LPG 30"}
  samplings_a_day: {value: 3, article: "LPG 31"}
  sample_keeping_period: {value: 3 trading days, article: "LPG 30"}
  factory_reinspection_period: {value: 2 trading days, article: "LPG 32"}
  reinspection_test: {value: grade, article: "LPG 32"}
