exchange: ZCE
name_en: Dried Jujube
name_zh: 红枣
other_names: [干制红枣]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 12], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 66"}   # 5 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: farm, article: "ZCE 94"}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 67"
    value:
      conforms: {zh: "GB/T 5835-2009 一等灰枣，表面清洁（本表另列的指标除外）", en: "Clean Huizao, grade 1 under GB/T 5835-2009, apart from what is listed here", article: "ZCE 67", answer: true}
      one_maker: {zh: "每个交割单位为同一厂家生产", en: "One maker for each delivery unit", article: "ZCE 66", answer: true}
      uniformity: {zh: "均匀度允差", en: "Uniformity tolerance", unit: "%", article: "ZCE 67", max: "60"}
      count: {
        zh: "每千克果粒数", en: "Fruits in a kilogram", article: "ZCE 67",
        above: "0", max: "280",
        bands: [
          {past: "0", to: "180", announced_premium: large_fruit_premium},
          {past: "230", to: "280", announced_discount: small_fruit_discount},
        ],
      }
      sugar: {zh: "总糖（干基）", en: "Total sugar, dry basis", unit: "%", article: "ZCE 67", min: "75"}
      moisture: {
        zh: "含水率", en: "Moisture", unit: "%", article: "ZCE 67",
        min: "15", max: "26",
        bands: [{past: "25", to: "26", each: "0.1", steps: completed, weight: "0.2", assumed: true}],
      }
      impurity: {zh: "一般杂质", en: "General impurity", unit: "%", article: "ZCE 67", max: "0.1"}
      carton_weight: {zh: "每箱净重", en: "Net weight of a carton", unit: "kg", article: "ZCE 68", min: "9.85", max: "10.15", packaging: true, optional: true}
      packaging: {zh: "带内衬的覆膜纸箱，标识齐全", en: "Lined, coated cartons, properly marked", article: "ZCE 68", answer: true, packaging: true, stages: [load_in]}
