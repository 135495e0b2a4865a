exchange: ZCE
name_en: Flat Glass
name_zh: 玻璃
other_names: [平板玻璃]
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 47"}   # 20 t
  receipt_kinds: {value: [factory], article: "ZCE 4"}
