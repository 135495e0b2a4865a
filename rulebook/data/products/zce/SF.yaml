exchange: ZCE
name_en: Ferrosilicon
name_zh: 硅铁
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 51"}   # 5 t
