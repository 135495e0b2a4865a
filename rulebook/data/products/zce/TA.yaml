exchange: ZCE
name_en: PTA
name_zh: 精对苯二甲酸
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 22"}   # 5 t
  bonded: {value: true, article: "ZCE 74"}
  brand_required: {value: true, article: "ZCE 23"}
