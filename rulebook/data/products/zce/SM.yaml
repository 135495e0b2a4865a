exchange: ZCE
name_en: Manganese Silicon
name_zh: 锰硅
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 54"}   # 5 t
  always_in_sacks: {value: true, article: "ZCE 56"}
  sacks_per_tonne: {value: 1, article: "ZCE 56"}
  sack_kilograms: {value: "2", article: "ZCE 56"}
  standard:
    article: "ZCE 55"
    value:
      conforms: {zh: "符合 GB/T 4008-2008 的 FeMn68Si18", en: "FeMn68Si18 under GB/T 4008-2008", article: "ZCE 55", answer: true}
      manganese: {zh: "锰", en: "Manganese", unit: "%", article: "ZCE 55", min: "65.0"}
      silicon: {zh: "硅", en: "Silicon", unit: "%", article: "ZCE 55", min: "17.0"}
      carbon: {zh: "碳", en: "Carbon", unit: "%", article: "ZCE 55", max: "1.8"}
      phosphorus: {zh: "磷", en: "Phosphorus", unit: "%", article: "ZCE 55", max: "0.25"}
      sulphur: {zh: "硫", en: "Sulphur", unit: "%", article: "ZCE 55", max: "0.04"}
      undersize: {zh: "筛下物（小于 10 mm）", en: "Undersize, below 10 mm", unit: "%", article: "ZCE 55", max: "5"}
      oversize: {zh: "筛上物（大于 60 mm）", en: "Oversize, above 60 mm", unit: "%", article: "ZCE 55", max: "8"}
      sack_weight: {zh: "每袋净重", en: "Net weight of a bag", unit: "kg", article: "ZCE 56", min: "990", max: "1010", packaging: true, optional: true}
      packaging: {zh: "双层加筋编织袋，标识齐全", en: "Belted double woven bags, properly marked", article: "ZCE 56", answer: true, packaging: true, stages: [load_in]}
