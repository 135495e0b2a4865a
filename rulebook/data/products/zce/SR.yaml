exchange: ZCE
name_en: White Sugar
name_zh: 白糖
other_names: [白砂糖]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 18"}   # 10 t
  crop_year_starts: {value: 10, article: "ZCE 19"}
  crop_life_months: {value: 14, article: "ZCE 20"}   # to November of the next crop year
  old_crop_discounts: {value: {12: "20", 14: "40"}, article: "ZCE 20"}   # September and November
  standard:
    article: "ZCE 19"
    value:
      grade: {
        zh: "等级（GB 317-2006，本表另列的指标除外）", en: "Grade under GB 317-2006, apart from what is listed here", article: "ZCE 19",
        choices: {
          1: {zh: "一级", en: "Grade 1"},
          2: {zh: "二级", en: "Grade 2"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      colour_value: {zh: "色值", en: "Colour value", unit: "IU", article: "ZCE 19"}
      packaging: {zh: "包装、标签合格，无霉变、污染、潮湿、结块或异味", en: "Properly packed and labelled, clean and dry, with no mould, caking or odour", article: "ZCE 21", answer: true, packaging: true, stages: [load_in]}
  quality_classes:
    article: "ZCE 19"
    value:
      sugar_class:
        zh: 品质档次
        en: Class
        article: "ZCE 19"
        classes:
          - zh: 基准品
            en: Benchmark
            needs: {grade: {is: 1}}
          - zh: 二级替代品
            en: Grade 2 substitute
            needs: {grade: {is: 2}, colour_value: {max: "170"}}
            premium: "-50"
            from_crop_month: 11   # August, when only September and November are left to its receipts
