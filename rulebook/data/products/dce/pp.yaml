exchange: DCE
name_en: Polypropylene
name_zh: 聚丙烯
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [one-off], article: "Product rules 16"}
