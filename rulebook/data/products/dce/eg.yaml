exchange: DCE
name_en: Ethylene Glycol
name_zh: 乙二醇
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  bonded: {value: true, article: "Product rules 16"}
  last_trading_day: {value: -4, source: "published contract dates"}
  price_trading_days: {value: 10, assumed: true}
  # Its own bonded rules are not among our texts, so it follows iron ore's.
  bonded_invoice_grace_trading_days: {value: 7, assumed: true}
  bonded_withholding_share: {value: "0.05", assumed: true}
  customs_clearance_period: {value: 10 working days, assumed: true}
