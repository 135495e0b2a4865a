exchange: ZCE
name_en: Early Indica Rice
name_zh: 早籼稻
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 34"}   # 20 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 35"
    value:
      grade: {
        zh: "等级（GB 1350-2009，本表另列的指标除外）", en: "Grade under GB 1350-2009, apart from what is listed here", article: "ZCE 35",
        choices: {
          1: {zh: "一等", en: "Grade 1"},
          2: {zh: "二等", en: "Grade 2"},
          3: {zh: "三等", en: "Grade 3"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      moisture: {
        zh: "水分", en: "Moisture", unit: "%", article: "ZCE 35",
        max: "14.5",
        bands: [{past: "13.5", to: "14.5", each: "0.1", steps: completed, weight: "0.2", assumed: true}],
      }
      main_area: {zh: "存放于江西、湖南、湖北等主产区", en: "Stored in a main growing area, such as Jiangxi, Hunan or Hubei", article: "ZCE 35", answer: either}
      foreign_material: {
        zh: "杂质", en: "Foreign material", unit: "%", article: "ZCE 35",
        max: "2.0",
        bands: [
          {past: "1.0", to: "1.5", weight: "0.5"},
          {past: "1.5", to: "2.0", weight: "1.0"},
        ],
      }
      fatty_acid: {
        zh: "脂肪酸值（干基）", en: "Fatty acid value, dry basis", unit: "mg/100g", article: "ZCE 36",
        max: "25",
        load_out: {max: "28"},
      }
      yellow_rice: {
        zh: "黄粒米", en: "Yellow rice", unit: "%", article: "ZCE 36",
        max: "0.7",
        load_out: {max: null, below: "1.0"},
      }
  quality_classes:
    article: "ZCE 35"
    value:
      area:
        zh: 水分的适用地区
        en: Moisture by area
        article: "ZCE 35"
        assumed: true
        classes:
          - zh: 各地适用
            en: Allowed anywhere
            needs: {moisture: {max: "13.5"}}
          - zh: 仅限上述地区
            en: Allowed in these areas only
            needs: {main_area: {is: 1}}
      freshness:
        zh: 储存品质
        en: Freshness
        article: "ZCE 36"
        kept: true
        classes:
          - zh: 基准品
            en: Benchmark
            needs: {fatty_acid: {max: "19"}, yellow_rice: {max: "0.5"}}
            load_out: {needs: {fatty_acid: {max: "22"}, yellow_rice: {below: "0.7"}}}
          - zh: 替代品
            en: Substitute
            needs: {fatty_acid: {max: "25"}, yellow_rice: {max: "0.7"}}
            load_out: {needs: {fatty_acid: {max: "28"}, yellow_rice: {below: "1.0"}}}
            announced_discount: fatty_acid_discount
