exchange: ZCE
name_en: Soda Ash
name_zh: 纯碱
# Listed after the text of 2019. Its own rules are not among our texts.
not_named_in: [ZCE 4, ZCE 72, ZCE 73]
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  storage_fee: {value: "1", assumed: true}
