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
