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
