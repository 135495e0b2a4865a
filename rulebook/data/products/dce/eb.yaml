exchange: DCE
name_en: Styrene
name_zh: 苯乙烯
other_names: [Ethenylbenzene]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  last_trading_day: {value: -4, source: "published contract dates"}
  price_trading_days: {value: 10, assumed: true}
