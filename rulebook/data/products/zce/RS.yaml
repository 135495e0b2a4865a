exchange: ZCE
name_en: Rapeseed
name_zh: 油菜籽
other_names: [菜籽]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [7, 8, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 25"}   # 10 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 26"
    value:
      conforms: {zh: "色泽、气味正常，卫生指标符合 GB/T 11762-2006", en: "Normal colour and odour, and hygiene to GB/T 11762-2006", article: "ZCE 26", answer: true}
      oil: {
        zh: "含油量（按 8% 水分计）", en: "Oil content at 8% moisture", unit: "%", article: "ZCE 26",
        min: "35.0",
        bands: [
          {past: "38", to: "42", each: "1", steps: completed, premium: "70"},
          {past: "38", to: "35", each: "1", steps: begun, premium: "-70"},
        ],
      }
      foreign_material: {
        zh: "杂质", en: "Foreign material", unit: "%", article: "ZCE 26",
        max: "3.0",
        bands: [&cleaner {past: "3.0", to: "2.0", each: "0.5", steps: completed, premium: "30"}],
        board: {max: "4.0", bands: [*cleaner, {past: "3.0", to: "4.0", each: "0.5", steps: completed, premium: "-30"}]},
      }
      moisture: {
        zh: "水分", en: "Moisture", unit: "%", article: "ZCE 26",
        max: "9.0",
        board: {max: "12.0", bands: [{past: "9.0", to: "12.0", each: "0.5", steps: completed, premium: "-30"}]},
      }
      heat_damaged: {zh: "热损伤粒", en: "Heat-damaged kernels", unit: "%", article: "ZCE 26", max: "2.0"}
      mouldy: {zh: "生霉粒", en: "Mouldy kernels", unit: "%", article: "ZCE 26", max: "2.0"}
      sack_length: {zh: "袋长", en: "Length of a sack", unit: "mm", article: "ZCE 27", min: "1100", max: "1250", packaging: true, optional: true}
      sack_width: {zh: "袋宽", en: "Width of a sack", unit: "mm", article: "ZCE 27", min: "650", max: "750", packaging: true, optional: true}
      sack_weight: {zh: "每袋重量", en: "Weight of a full sack", unit: "kg", article: "ZCE 27", min: "60", packaging: true, optional: true}
      packaging: {zh: "同一规格的编织袋，机缝封口，完好洁净", en: "Woven sacks of one kind, machine-sewn, whole and clean", article: "ZCE 27", answer: true, packaging: true, stages: [load_in]}
