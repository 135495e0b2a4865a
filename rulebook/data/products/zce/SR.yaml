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
