exchange: ZCE
name_en: Polyester Staple Fiber
name_zh: 短纤
other_names: [涤纶短纤]
# Listed after the text of 2019. Its own rules are not among our texts.
not_named_in: [ZCE 4, ZCE 72, ZCE 73]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  storage_fee: {value: "1", assumed: true}
