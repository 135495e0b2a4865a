exchange: ZCE
name_en: Cotton Yarn
name_zh: 棉纱
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  delivery_unit_lots: {value: 4, article: "ZCE 57"}   # 20 t
