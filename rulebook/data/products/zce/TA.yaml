exchange: ZCE
name_en: PTA
name_zh: 精对苯二甲酸
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 22"}   # 5 t
  bonded: {value: true, article: "ZCE 74"}
  brand_required: {value: true, article: "ZCE 23"}
  standard:
    article: "ZCE 23"
    value:
      conforms: {zh: "GB/T 32685-2016 优等品", en: "High class under GB/T 32685-2016", article: "ZCE 23", answer: true}
      packaging: {zh: "包装完好、干燥、洁净，无结块", en: "Packages whole, dry and clean, with no caking", article: "ZCE 24", answer: true, packaging: true, stages: [load_in]}
