exchange: DCE
name_en: Benzene
name_zh: 纯苯
# Its own rules are not among our texts, so it follows styrene's.
not_named_in: [Product rules 16]
parameters:
  multiplier: {value: "30", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], assumed: true}
  last_trading_day: {value: -4, assumed: true}
  price_trading_days: {value: 10, assumed: true}
  storage_fee: {value: "1", assumed: true}
