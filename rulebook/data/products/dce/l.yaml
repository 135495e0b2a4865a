exchange: DCE
name_en: LLDPE
name_zh: 线型低密度聚乙烯
other_names: [聚乙烯, 塑料]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick:
    - {value: "5", source: "contract specification"}
    - {from: "2111", value: "1", assumed: true}   # changed between July 2020 and 2022
  processes: {value: [one-off], article: "Product rules 16"}
  commission: {value: "2", article: "DCE 2013 149"}
  bonded: {value: true, article: "Product rules 16"}
