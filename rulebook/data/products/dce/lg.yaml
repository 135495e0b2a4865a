exchange: DCE
name_en: Log
name_zh: 原木
parameters:
  multiplier: {value: "90", source: "contract specification"}
  tick: {value: "0.5", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  unit: {value: cubic_metre, source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  last_trading_day: {value: -4, source: "published contract dates"}
  price_trading_days: {value: 10, assumed: true}
  vat_rate: {value: "0.09", assumed: true}
  fot_in_rolling: {value: true, article: "Product rules 16"}
