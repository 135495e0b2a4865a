exchange: ZCE
name_en: Methanol
name_zh: 甲醇
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 45"}   # 10 t
  certificate_required: {value: true, article: "ZCE 6"}
