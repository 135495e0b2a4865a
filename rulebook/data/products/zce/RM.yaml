exchange: ZCE
name_en: Rapeseed Meal
name_zh: 菜籽粕
other_names: [菜粕]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 8, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 31"}   # 10 t
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: common, article: "ZCE 94"}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 32"
    value:
      conforms: {zh: "符合 GB/T 23726-2009 四级（粗蛋白质、粗脂肪、赖氨酸除外）", en: "Grade 4 under GB/T 23726-2009, apart from crude protein, crude fat and lysine", article: "ZCE 32", answer: true}
      protein_solubility: {zh: "氢氧化钾蛋白质溶解度", en: "Protein solubility in potassium hydroxide", unit: "%", article: "ZCE 32", min: "35"}
      crude_protein: {
        zh: "粗蛋白质", en: "Crude protein", unit: "%", article: "ZCE 32",
        min: "34.0",
        bands: [
          {past: "35.0", to: "34.5", premium: "-35"},
          {past: "34.5", to: "34.0", premium: "-70"},
        ],
      }
      type_95: {zh: "95 型菜粕", en: "Type 95 meal", article: "ZCE 32", answer: false}
      imported: {zh: "进口菜粕", en: "Imported meal", article: "ZCE 32", answer: false}
      packaging: {zh: "同一规格的新编织袋，标识齐全，干燥，无结块或异味", en: "New woven bags of one kind, marked, tagged and dry, with no caking or odour", article: "ZCE 33", answer: true, packaging: true, stages: [load_in]}
