exchange: ZCE
name_en: Cotton Yarn
name_zh: 棉纱
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  delivery_unit_lots: {value: 4, article: "ZCE 57"}   # 20 t
  standard:
    article: "ZCE 58"
    value:
      conforms: {zh: "32 英支普梳棉本色筒子纱，其他指标符合 GB/T 398-2008", en: "32s carded grey yarn on cones, otherwise to GB/T 398-2008", article: "ZCE 60", answer: true}
      one_maker: {zh: "每个交割单位为同一厂家生产", en: "One maker for each delivery unit", article: "ZCE 57", answer: true}
      linear_density: {zh: "线密度", en: "Linear density", unit: "tex", article: "ZCE 58", min: "17.836", max: "18.564"}
      cotton: {zh: "棉纤维含量", en: "Cotton fibre", unit: "%", article: "ZCE 58", min: "100", max: "100"}
      tenacity: {
        zh: "单纱断裂强度", en: "Single yarn breaking tenacity", unit: "cN/tex", article: "ZCE 59",
        min: "12.0", max: "16.2",
        bands: [
          {past: "14.0", to: "12.0", announced_discount: tenacity_discount},
          {from: "14.7", to: "16.2", announced_premium: tenacity_premium},
        ],
      }
      strength_variation: {
        zh: "单纱断裂强力变异系数", en: "Variation of breaking force", unit: "%", article: "ZCE 59",
        above: "7.5", max: "10.5",
        bands: [
          {past: "8.5", to: "7.5", announced_premium: strength_variation_premium},
          {past: "9.0", to: "10.5", announced_discount: strength_variation_discount},
        ],
      }
      unevenness: {zh: "条干不匀变异系数", en: "Unevenness", unit: "%", article: "ZCE 58", max: "15.5"}
      thin_places: {zh: "-50% 千米细节", en: "Thin places (-50%) in 1,000 m", article: "ZCE 58", max: "10"}
      thick_places: {zh: "+50% 千米粗节", en: "Thick places (+50%) in 1,000 m", article: "ZCE 58", max: "220"}
      neps: {zh: "+200% 千米棉结", en: "Neps (+200%) in 1,000 m", article: "ZCE 58", max: "450"}
      weight_variation: {zh: "百米重量变异系数", en: "Variation of the weight of 100 m", unit: "%", article: "ZCE 58", max: "2.2"}
      twist: {zh: "捻系数", en: "Twist factor", article: "ZCE 58", min: "360", max: "420"}
      foreign_fibres: {
        zh: "每 20 kg 异性纤维数", en: "Foreign fibres in 20 kg", article: "ZCE 59",
        max: "200",
        bands: [
          {from: "0", to: "38", announced_premium: foreign_fibres_premium},
          {past: "81", to: "200", announced_discount: foreign_fibres_discount},
        ],
      }
      sack_weight: {zh: "每袋净重", en: "Net weight of a bag", unit: "kg", article: "ZCE 61", min: "24.95", max: "25.05", packaging: true, optional: true}
      packaging: {zh: "包装符合 FZ/T 10008-2009，标有生产日期", en: "Packed to FZ/T 10008-2009, and dated", article: "ZCE 61", answer: true, packaging: true, stages: [load_in]}
