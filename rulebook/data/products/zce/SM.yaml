exchange: ZCE
name_en: Manganese Silicon
name_zh: 锰硅
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 54"}   # 5 t
