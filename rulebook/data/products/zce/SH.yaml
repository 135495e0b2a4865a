exchange: ZCE
name_en: Caustic Soda
name_zh: 烧碱
# Listed after the text of 2019. Its own rules are not among our texts.
not_named_in: [ZCE 4, ZCE 72, ZCE 73]
parameters:
  multiplier: {value: "30", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  last_trading_day: {value: 10, assumed: true}
  storage_fee: {value: "1", assumed: true}
