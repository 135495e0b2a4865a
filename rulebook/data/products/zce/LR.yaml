exchange: ZCE
name_en: Late Indica Rice
name_zh: 晚籼稻
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 37"}   # 20 t
  vat_rate: {value: "0.09", assumed: true}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 38"
    value:
      grade: {
        zh: "等级（GB 1350-2009，本表另列的指标除外）", en: "Grade under GB 1350-2009, apart from what is listed here", article: "ZCE 38",
        choices: {
          1: {zh: "一等", en: "Grade 1"},
          2: {zh: "二等", en: "Grade 2"},
          3: {zh: "三等", en: "Grade 3"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      moisture: {
        zh: "水分", en: "Moisture", unit: "%", article: "ZCE 38",
        max: "14.5",
        season: {from: "10-01", to: "03-31", max: "15.0"},
        bands: [{past: "13.5", to: "100", each: "0.1", steps: completed, weight: "0.2", assumed: true}],
        load_out: {max: null, season: null},
      }
      main_area: {zh: "存放于江西、湖南、湖北、安徽等主产区", en: "Stored in a main growing area, such as Jiangxi, Hunan, Hubei or Anhui", article: "ZCE 38", answer: either}
      foreign_material: {
        zh: "杂质", en: "Foreign material", unit: "%", article: "ZCE 38",
        max: "2.0",
        bands: [
          {past: "1.0", to: "1.5", weight: "0.5"},
          {past: "1.5", to: "2.0", weight: "1.0"},
        ],
      }
      chalkiness: {
        zh: "垩白粒率", en: "Chalky kernels", unit: "%", article: "ZCE 38",
        max: "40",
        bands: [{past: "30", to: "40", premium: "-150"}],
      }
      grain_shape: {zh: "粒型（长宽比）", en: "Grain shape, length to width", article: "ZCE 38", min: "2.8"}
      fatty_acid: {
        zh: "脂肪酸值（干基）", en: "Fatty acid value, dry basis", unit: "mg/100g", article: "ZCE 39",
        max: "22",
        season: {from: "10-01", to: "03-31", max: "19"},
        load_out: {max: "25", season: {from: "10-01", to: "03-31", max: "22"}},
        factory_as_load_in: true,
      }
      yellow_rice: {
        zh: "黄粒米", en: "Yellow rice", unit: "%", article: "ZCE 39",
        max: "0.5",
        season: {from: "10-01", to: "03-31", max: "0.3"},
        load_out: {max: "0.7", season: {from: "10-01", to: "03-31", max: "0.5"}},
        factory_as_load_in: true,
      }
  quality_classes:
    article: "ZCE 38"
    value:
      area:
        zh: 水分的适用地区
        en: Moisture by area
        article: "ZCE 38"
        assumed: true
        classes:
          - zh: 各地适用
            en: Allowed anywhere
            needs: {moisture: {max: "13.5"}}
          - zh: 仅限上述地区
            en: Allowed in these areas only
            needs: {main_area: {is: 1}}
