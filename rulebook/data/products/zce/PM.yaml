exchange: ZCE
name_en: Common Wheat
name_zh: 普麦
other_names: [普通小麦]
parameters:
  multiplier: {value: "50", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 7"}   # 50 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 8"
    value:
      grade: {
        zh: "等级（GB 1351-2008，本表另列的指标除外）", en: "Grade under GB 1351-2008, apart from what is listed here", article: "ZCE 8",
        choices: {
          1: {zh: "一等", en: "Grade 1"},
          2: {zh: "二等", en: "Grade 2"},
          3: {zh: "三等", en: "Grade 3"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      sprouted: {zh: "生芽粒", en: "Sprouted kernels", unit: "%", article: "ZCE 8", max: "2.0"}
      mouldy: {zh: "霉变粒", en: "Mouldy kernels", unit: "%", article: "ZCE 8", max: "2.0"}
      moisture: {
        zh: "水分", en: "Moisture", unit: "%", article: "ZCE 8",
        max: "13.5",
        bands: [{past: "12.5", to: "13.5", each: "0.5", steps: completed, weight: "1.0"}],
      }
      foreign_material: {
        zh: "杂质", en: "Foreign material", unit: "%", article: "ZCE 8",
        max: "1.5",
        bands: [{past: "1.0", to: "1.5", each: "0.5", steps: completed, weight: "1.0"}],
      }
      unsound: {
        zh: "不完善粒", en: "Unsound kernels", unit: "%", article: "ZCE 8",
        max: "12.0",
        bands: [{past: "8.0", to: "12.0", each: "1.0", steps: completed, weight: "1.0", assumed: true}],
      }
