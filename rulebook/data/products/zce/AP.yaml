exchange: ZCE
name_en: Apple
name_zh: 苹果
other_names: [鲜苹果]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months:
    - {value: [1, 3, 5, 7, 10, 11, 12], source: "published contract dates"}
    - {from: "2008", value: [1, 3, 4, 5, 10, 11, 12], source: "published contract dates"}
  delivery_unit_lots: {value: 2, article: "ZCE 62"}   # 20 t
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: farm, article: "ZCE 94"}
  warehouse_bears_inspection: {value: true, article: "ZCE 104"}
  standard:
    article: "ZCE 63"
    value:
      conforms: {zh: "GB/T 10651-2008 一等及以上红富士", en: "Fuji, grade 1 or better under GB/T 10651-2008", article: "ZCE 63", answer: true}
      width: {zh: "果径", en: "Fruit width", unit: "mm", article: "ZCE 63", min: "75"}
      width_tolerance: {zh: "果径容许度", en: "Width tolerance", unit: "%", article: "ZCE 63", max: "5"}
      quality_tolerance: {zh: "质量容许度", en: "Quality tolerance", unit: "%", article: "ZCE 63", max: "15"}
      wounded: {zh: "虫伤、磨伤、碰压伤、刺伤果合计", en: "Fruit with insect, rub, impact or puncture wounds", unit: "%", article: "ZCE 63", max: "10"}
      firmness: {
        zh: "硬度", en: "Firmness", unit: "kgf/cm²", article: "ZCE 64",
        min: "6.5",
        season: {from: "10-01", to: "02-20", min: "7"},
        load_out: {min: "6", season: {from: "10-01", to: "02-20", min: "6.5"}},
      }
  quality_classes:
    article: "ZCE 63"
    value:
      apple_class:
        zh: 品质档次
        en: Class
        article: "ZCE 63"
        classes:
          - zh: 基准品
            en: Benchmark
            needs: {width: {min: "80"}, quality_tolerance: {max: "10"}, wounded: {max: "8"}}
          - zh: 替代品一
            en: Substitute I
            needs: {width: {min: "80"}, quality_tolerance: {max: "15"}, wounded: {max: "10"}}
            premium: "-400"
          - zh: 替代品二
            en: Substitute II
            needs: {width: {min: "75"}, quality_tolerance: {max: "10"}, wounded: {max: "8"}}
            premium: "-1500"
          - zh: 替代品三
            en: Substitute III
            needs: {width: {min: "75"}, quality_tolerance: {max: "15"}, wounded: {max: "10"}}
            premium: "-2000"
