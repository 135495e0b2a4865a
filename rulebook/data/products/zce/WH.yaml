exchange: ZCE
name_en: Strong Gluten Wheat
name_zh: 强麦
other_names: [优质强筋小麦]
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 10"}   # 20 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  standard:
    article: "ZCE 11"
    value:
      grade: {
        zh: "等级（GB 1351-2008，本表另列的指标除外）", en: "Grade under GB 1351-2008, apart from what is listed here", article: "ZCE 11",
        choices: {
          1: {zh: "一等", en: "Grade 1"},
          2: {zh: "二等", en: "Grade 2"},
          3: {zh: "三等", en: "Grade 3"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      test_weight: {zh: "容重", en: "Test weight", unit: "g/L", article: "ZCE 11", min: "750"}
      falling_number: {zh: "降落数值", en: "Falling number", unit: "s", article: "ZCE 11", min: "300", max: "550"}
      stability: {zh: "稳定时间", en: "Stability time", unit: "min", article: "ZCE 11", min: "6"}
      wet_gluten: {zh: "湿面筋", en: "Wet gluten", unit: "%", article: "ZCE 11", min: "28"}
      extension_area: {zh: "拉伸面积（135 分钟）", en: "Extension area at 135 minutes", unit: "cm²", article: "ZCE 11", min: "75"}
      mouldy: {zh: "霉变粒", en: "Mouldy kernels", unit: "%", article: "ZCE 11", max: "2.0"}
      moisture: {
        zh: "水分", en: "Moisture", unit: "%", article: "ZCE 11",
        max: "13.5",
        bands: [{past: "12.5", to: "13.5", each: "0.5", steps: completed, weight: "1.0"}],
      }
      foreign_material: {
        zh: "杂质", en: "Foreign material", unit: "%", article: "ZCE 11",
        max: "1.5",
        bands: [{past: "1.0", to: "1.5", each: "0.5", steps: completed, weight: "1.0"}],
      }
      unsound: {
        zh: "不完善粒", en: "Unsound kernels", unit: "%", article: "ZCE 11",
        max: "12.0",
        bands: [{past: "8.0", to: "12.0", each: "1.0", steps: completed, weight: "1.0", assumed: true}],
      }
  quality_classes:
    article: "ZCE 11"
    value:
      strength:
        zh: 品质档次
        en: Class
        article: "ZCE 11"
        classes:
          - zh: 高升水品
            en: Higher premium
            needs: {stability: {min: "16"}, wet_gluten: {min: "30"}, extension_area: {min: "120"}, test_weight: {min: "770"}}
            premium: "120"
          - zh: 升水品
            en: Premium
            needs: {stability: {min: "12"}, wet_gluten: {min: "30"}, extension_area: {min: "100"}, test_weight: {min: "770"}}
            premium: "80"
          - zh: 基准品
            en: Benchmark
            needs: {stability: {min: "8"}, wet_gluten: {min: "30"}, extension_area: {min: "90"}, test_weight: {min: "770"}}
          - zh: 贴水品
            en: Discount
            needs: {stability: {min: "6"}, wet_gluten: {min: "28"}, extension_area: {min: "75"}, test_weight: {min: "750"}}
            premium: "-260"
