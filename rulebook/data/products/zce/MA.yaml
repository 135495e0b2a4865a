exchange: ZCE
name_en: Methanol
name_zh: 甲醇
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 45"}   # 10 t
  certificate_required: {value: true, article: "ZCE 6"}
  standard:
    article: "ZCE 46"
    value:
      conforms: {zh: "GB 338-2004 优等品（乙醇含量除外）", en: "High class under GB 338-2004, apart from ethanol", article: "ZCE 46", answer: true}
