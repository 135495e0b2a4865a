exchange: ZCE
name_en: Ferrosilicon
name_zh: 硅铁
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 51"}   # 5 t
  always_in_sacks: {value: true, article: "ZCE 53"}
  sacks_per_tonne: {value: 1, article: "ZCE 53"}
  sack_kilograms: {value: "2.5", article: "ZCE 53"}
  standard:
    article: "ZCE 52"
    value:
      conforms: {zh: "符合 GB/T 2272-2009 的 FeSi75-B", en: "FeSi75-B under GB/T 2272-2009", article: "ZCE 52", answer: true}
      silicon: {zh: "硅", en: "Silicon", unit: "%", article: "ZCE 52", min: "72.0"}
      phosphorus: {zh: "磷", en: "Phosphorus", unit: "%", article: "ZCE 52", max: "0.04"}
      sulphur: {zh: "硫", en: "Sulphur", unit: "%", article: "ZCE 52", max: "0.02"}
      carbon: {zh: "碳", en: "Carbon", unit: "%", article: "ZCE 52", max: "0.2"}
      undersize: {zh: "筛下物（小于 10 mm）", en: "Undersize, below 10 mm", unit: "%", article: "ZCE 52", max: "5"}
      oversize: {zh: "筛上物（大于 60 mm）", en: "Oversize, above 60 mm", unit: "%", article: "ZCE 52", max: "8"}
      sack_weight: {zh: "每袋净重", en: "Net weight of a bag", unit: "kg", article: "ZCE 53", min: "990", max: "1010", packaging: true, optional: true}
      packaging: {zh: "双层加筋编织袋，标识齐全", en: "Belted double woven bags, properly marked", article: "ZCE 53", answer: true, packaging: true, stages: [load_in]}
