exchange: ZCE
name_en: Cotton
name_zh: 棉花
other_names: [一号棉]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 8, article: "ZCE 14"}
  receipt_kinds: {value: [storage, transit], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  crop_year_starts: {value: 9, assumed: true}
  crop_life_months: {value: 19, article: "ZCE 16"}   # to March of year N+2
  daily_discount: {value: "4", article: "ZCE 16"}
  daily_discount_from_month: {value: 12, article: "ZCE 16"}   # August of year N+1
  quality_premium_in_payment: {value: true, article: "ZCE 15"}
  receipt_weight_tolerance: {value: "0.05", assumed: true}   # 185 bales of 227 kg are 5% over 40 t
  standard:
    article: "ZCE 15"
    value:
      conforms: {zh: "符合 GB 1103.1-2012 的国产锯齿细绒棉", en: "Domestic saw-ginned upland cotton to GB 1103.1-2012", article: "ZCE 15", answer: true}
      colour_11: {
        zh: "颜色级 11 占比", en: "Share of colour grade 11", unit: "%", article: "ZCE 15",
        share_of: colour, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_premium: colour_11_premium}],
      }
      colour_21: {
        zh: "颜色级 21 占比", en: "Share of colour grade 21", unit: "%", article: "ZCE 15",
        share_of: colour, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_premium: colour_21_premium}],
      }
      colour_31: {zh: "颜色级 31 占比", en: "Share of colour grade 31", unit: "%", article: "ZCE 15", share_of: colour, optional: true}
      colour_41: {
        zh: "颜色级 41 占比", en: "Share of colour grade 41", unit: "%", article: "ZCE 15",
        share_of: colour, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_discount: colour_41_discount}],
      }
      colour_12: {
        zh: "颜色级 12 占比", en: "Share of colour grade 12", unit: "%", article: "ZCE 15",
        share_of: colour, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_discount: colour_12_discount}],
      }
      colour_22: {
        zh: "颜色级 22 占比", en: "Share of colour grade 22", unit: "%", article: "ZCE 15",
        share_of: colour, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_discount: colour_22_discount}],
      }
      colour_other: {zh: "其他颜色级占比", en: "Share of other colour grades", unit: "%", article: "ZCE 15", share_of: colour, optional: true, max: "0"}
      main_colour: {zh: "有主体颜色级", en: "Has a main colour grade", article: "ZCE 15", answer: either, premium: "100"}
      length: {
        zh: "长度级", en: "Length grade", unit: "mm", article: "ZCE 15",
        min: "27",
        bands: [
          {past: "28", to: "27", announced_discount: length_27_discount},
          {from: "29", to: "100", announced_premium: length_29_premium},
        ],
      }
      uniformity: {
        zh: "长度整齐度", en: "Length uniformity", article: "ZCE 15",
        choices: {
          1: {zh: "U1", en: "U1", announced_premium: uniformity_u1_premium},
          2: {zh: "U2", en: "U2", announced_premium: uniformity_u2_premium},
          3: {zh: "U3", en: "U3"},
          4: {zh: "U4", en: "U4", announced_discount: uniformity_u4_discount},
          5: {zh: "U5", en: "U5", fails: true},
        },
      }
      micronaire: {
        zh: "主体马克隆值级", en: "Main micronaire grade", article: "ZCE 15",
        choices: {
          1: {zh: "A", en: "A", announced_premium: micronaire_a_premium},
          2: {zh: "B", en: "B"},
          3: {zh: "C1", en: "C1", fails: true},
          4: {zh: "C2", en: "C2", announced_discount: micronaire_c2_discount},
        },
      }
      strength: {
        zh: "断裂比强度", en: "Breaking tenacity", article: "ZCE 15",
        choices: {
          1: {zh: "S1", en: "S1", announced_premium: strength_s1_premium},
          2: {zh: "S2", en: "S2", announced_premium: strength_s2_premium},
          3: {zh: "S3", en: "S3"},
          4: {zh: "S4", en: "S4", announced_discount: strength_s4_discount},
          5: {zh: "S5", en: "S5", fails: true},
        },
      }
      preparation_p1: {
        zh: "轧工质量 P1 占比", en: "Share of preparation P1", unit: "%", article: "ZCE 15",
        share_of: preparation, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_premium: preparation_p1_premium}],
      }
      preparation_p2: {zh: "轧工质量 P2 占比", en: "Share of preparation P2", unit: "%", article: "ZCE 15", share_of: preparation, optional: true}
      preparation_p3: {
        zh: "轧工质量 P3 占比", en: "Share of preparation P3", unit: "%", article: "ZCE 15",
        share_of: preparation, optional: true,
        bands: [{past: "0", to: "100", each: "100", announced_discount: preparation_p3_discount}],
      }
      bale_count: {zh: "每交割单位包数", en: "Bales in a delivery unit", article: "ZCE 14", min: "180", max: "190", packaging: true, optional: true}
      bale_weight: {zh: "包重", en: "Weight of a bale", unit: "kg", article: "ZCE 14", min: "217", max: "237", packaging: true, optional: true}
      packaging: {zh: "包装符合国家规定", en: "Packed to the national rules", article: "ZCE 17", answer: true, packaging: true, stages: [load_in]}
