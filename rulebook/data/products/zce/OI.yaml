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
