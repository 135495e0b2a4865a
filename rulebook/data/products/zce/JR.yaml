exchange: ZCE
name_en: Japonica Rice
name_zh: 粳稻
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 41"}   # 20 t
  vat_rate: {value: "0.09", assumed: true}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 42"
    value:
      grade: {
        zh: "等级（GB 1350-2009，本表另列的指标除外）", en: "Grade under GB 1350-2009, apart from what is listed here", article: "ZCE 42",
        choices: {
          1: {zh: "一等", en: "Grade 1", premium: "60"},
          2: {zh: "二等", en: "Grade 2"},
          3: {zh: "三等", en: "Grade 3", premium: "-80"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      moisture: {
        zh: "水分", en: "Moisture", unit: "%", article: "ZCE 42",
        max: "15.0",
        bands: [{past: "14.5", to: "15.0", each: "0.1", steps: completed, weight: "0.2", assumed: true}],
      }
      foreign_material: {
        zh: "杂质", en: "Foreign material", unit: "%", article: "ZCE 42",
        max: "2.0",
        bands: [
          {past: "1.0", to: "1.5", weight: "0.5"},
          {past: "1.5", to: "2.0", weight: "1.0"},
        ],
      }
      chalkiness: {
        zh: "垩白粒率", en: "Chalky kernels", unit: "%", article: "ZCE 42",
        bands: [
          {past: "30", to: "40", premium: "-50"},
          {past: "40", to: "100", premium: "-100"},
        ],
      }
      husked_rice: {zh: "谷外糙米", en: "Husked rice in the paddy", unit: "%", article: "ZCE 42", max: "4.0"}
      main_area: {zh: "存放于黑龙江、吉林或辽宁", en: "Stored in Heilongjiang, Jilin or Liaoning", article: "ZCE 42", answer: either}
      fatty_acid: {
        zh: "脂肪酸值（干基）", en: "Fatty acid value, dry basis", unit: "mg/100g", article: "ZCE 43",
        max: "19",
        season: {from: "10-01", to: "03-31", max: "16"},
        load_out: {max: "22", season: {from: "10-01", to: "03-31", max: "19"}},
        factory_as_load_in: true,
      }
      yellow_rice: {
        zh: "黄粒米", en: "Yellow rice", unit: "%", article: "ZCE 43",
        max: "0.3",
        season: {from: "10-01", to: "03-31", max: "0.1"},
        load_out: {max: "0.5", season: {from: "10-01", to: "03-31", max: "0.3"}},
        factory_as_load_in: true,
      }
  quality_classes:
    article: "ZCE 42"
    value:
      area:
        zh: 谷外糙米的适用地区
        en: Husked rice by area
        article: "ZCE 42"
        assumed: true
        classes:
          - zh: 各地适用
            en: Allowed anywhere
            needs: {husked_rice: {max: "2.0"}}
          - zh: 仅限上述地区
            en: Allowed in these areas only
            needs: {main_area: {is: 1}}
