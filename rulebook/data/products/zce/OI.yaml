exchange: ZCE
name_en: Rapeseed Oil
name_zh: 菜籽油
other_names: [菜油]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick:
    - {value: "2", source: "contract specification"}
    - {from: "1805", value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 28"}   # 10 t
  vat_rate: {value: "0.09", assumed: true}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 29"
    value:
      grade: {
        zh: "等级（GB 1536-2004，本表另列的指标除外）", en: "Grade under GB 1536-2004, apart from what is listed here", article: "ZCE 29",
        choices: {
          1: {zh: "一级", en: "Grade 1"},
          2: {zh: "二级", en: "Grade 2"},
          3: {zh: "三级", en: "Grade 3"},
          4: {zh: "四级", en: "Grade 4"},
          9: {zh: "更低或不合格", en: "Lower, or not to the standard", fails: true},
        },
      }
      blue_increase: {
        zh: "加热试验（280℃）蓝色值增加", en: "Rise in blue value at 280°C", article: "ZCE 29",
        max: "1.0",
        bands: [{from: "0.5", to: "1.0", premium: "-30"}],
      }
      acid_value: {
        zh: "酸值", en: "Acid value", unit: "mg/g", article: "ZCE 30",
        max: "2.5",
        season: {from: "06-01", to: "11-30", max: "2.3"},
        stages: [load_in],
      }
      peroxide_value: {
        zh: "过氧化值", en: "Peroxide value", unit: "mmol/kg", article: "ZCE 30",
        max: "4.0",
        season: {from: "06-01", to: "11-30", max: "3.5"},
        load_out: {max: "5.5", season: null},
      }
      red: {
        zh: "色泽红值（黄 35）", en: "Red value at yellow 35", article: "ZCE 30",
        max: "6.5",
        season: {from: "06-01", to: "11-30", max: "6.0"},
        stages: [load_in],
      }
