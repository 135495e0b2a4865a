exchange: DCE
name_en: PVC
name_zh: 聚氯乙烯
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick:
    - {value: "5", source: "contract specification"}
    - {from: "2111", value: "1", assumed: true}   # changed between July 2020 and 2022
  processes: {value: [one-off], article: "Product rules 16"}
  commission: {value: "2", article: "DCE 2013 149"}
