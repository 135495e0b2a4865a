# The demo opens on the morning of 2025-05-08. Every firm, price and position is made up.
format: 1
title: Demo
start: 2025-04-21 08:30
end: 2025-05-08 09:00

contracts:
  - {code: i2505, edition: dce-prior}
  - {code: v2504, edition: dce-2013, last_trading_day: 2025-04-21}
members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: {DCE: "2300000", ZCE: "50000"}}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: {DCE: "20300000", ZCE: "2500000"}}
  - {code: "0003", name: 示例丙期货, name_en: Example Gamma Futures, funds: "600000"}
clients:
  - {code: "000100001535", name: 示例北方粮贸, name_en: Example Northern Grain}
  - {code: "000100001536", name: 示例松江农产, name_en: Example River Farms}
  - {code: "000100001537", name: 示例平原储运, name_en: Example Plains Storage}
  - {code: "000100001540", name: 示例东海油脂, name_en: Example East Sea Crushers}
  - {code: "000100001541", name: 示例石化销售, name_en: Example Petrochemical Sales}
  - {code: "000100001542", name: 示例矿业贸易, name_en: Example Ore Traders}
  - {code: "000100001543", name: 示例乡镇燃气, name_en: Example Town Gas}
  - {code: "000100001550", name: 示例生态养殖, name_en: Example Green Farms}
  - {code: "000200000011", name: 示例肉类食品, name_en: Example Meat Packers}
  - {code: "000100001544", name: 示例塑料贸易, name_en: Example Resin Traders}
  - {code: "000200000012", name: 示例钢铁, name_en: Example Steelworks}
  - {code: "000200000013", name: 示例管材, name_en: Example Pipe Works}
  - {code: "000200000007", name: 示例南方饲料, name_en: Example Southern Feed}
  - {code: "000200000008", name: 示例海滨淀粉, name_en: Example Coastal Starch}
  - {code: "000200000009", name: 示例山城酒精, name_en: Example Hill Distillers}
  - {code: "000200000010", name: 示例海外钢铁, name_en: Example Overseas Steel, kind: overseas}
  - {code: "000100001560", name: 示例南疆糖业, name_en: Example Cane Mills}
  - {code: "000200000014", name: 示例糖果厂, name_en: Example Sweet Works}
  - {code: "000300000021", name: 示例牧业集团, name_en: Example Livestock Group}
  - {code: "000300000022", name: 示例城市燃气, name_en: Example City Gas}
  - {code: "000300000023", name: 示例个人客户, name_en: Example Individual, kind: individual}
  - {code: "000300000024", name: 示例环球基金, name_en: Example Global Fund, kind: qualified_foreign}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
  - {code: WH2, name: 示例工业集团, name_en: Example Industrial Group}
sites:
  - {code: FS1, name: 示例猪场, name_en: Example Hog Yards}
  - {code: PT1, name: 示例港务, name_en: Example Port Authority}
agencies:
  - {code: LAB, name: 示例检验中心, name_en: Example Testing Centre}
places:
  - {code: W1, name: 示例港口库, name_en: Example Port Depot, operator: WH1, premiums: {c: "0", m: "0", v: "0"},
     limits: {c: {capacity_lots: 300, load_in_cap: "10", load_out_cap: "10", service_cap: "5"}}}
  - {code: W2, name: 示例内陆库, name_en: Example Inland Depot, operator: WH1, premiums: {c: "-20"}}
  - {code: B1, name: 示例保税堆场, name_en: Example Bonded Yard, operator: WH1, bonded: true, customs_office: 示例港海关,
     premiums: {i: "0"}}
  - {code: G1, name: 示例集团库, name_en: Example Group Warehouse, operator: WH2, kind: group}
  - {code: G1A, name: 示例集团东分库, name_en: Example Group East, operator: WH2, group: G1, premiums: {m: "30"}}
  - {code: F1, name: 示例炼厂厂库, name_en: Example Refinery, operator: WH2, kind: factory, premiums: {pg: "0"},
     limits: {pg: {daily_speed: "100"}}}
  - {code: F2, name: 示例钢铁厂库, name_en: Example Ore Works, operator: WH2, kind: factory, premiums: {i: "0"},
     points: [{product: i, name: 示例北港, name_en: Example North Port},
              {product: i, name: 示例南港, name_en: Example South Port, dynamic: true, premium: "-5"}]}
  - {code: H1, name: 示例车板交割场所, name_en: Example Loading Site, kind: site, operator: FS1, agency: LAB,
     premiums: {lh: "0"}, limits: {lh: {daily_speed: "160"}}}
  - {code: E1, name: 示例冷藏库, name_en: Example Cold Store, operator: WH1, premiums: {jd: "0"}}
  - {code: P1, name: 示例矿石码头, name_en: Example Ore Terminal, kind: port, operator: PT1, premiums: {i: "0"}}
  - {code: Z1, name: 示例食糖库, name_en: Example Sugar Store, operator: WH1, premiums: {SR: "0"}}
  - {code: Z2, name: 示例交割计价点, name_en: Example Valuation Point, kind: site, operator: FS1, premiums: {PM: "0"}}
brands:
  - {code: EXF, product: i, name: 示例粉 Example Fines, manufacturer: 示例矿业 Example Mining, premium: "15"}
standards:
  - {product: c, code: moisture, name: 水分, name_en: Moisture, unit: "%", maximum: "14.5", error_margin: "0.2",
     bands: [{start: "14", end: "14.5", premium: "-20"}]}
  - {product: c, code: impurity, name: 杂质, name_en: Impurity, unit: "%", maximum: "2", error_margin: "0.1",
     bands: [{start: "1", end: "2", step: "0.1", deduction_percent: "0.1"}]}
  - {product: m, code: protein, name: 粗蛋白质, name_en: Crude protein, unit: "%", minimum: "43", error_margin: "0.4"}
  - {product: i, code: iron, name: 铁, name_en: Iron, unit: "%", minimum: "56", error_margin: "0.3",
     bands: [{start: "61", end: "65", step: "0.1", premium: "1.5"}, {start: "61", end: "56", step: "0.1", premium: "-1.5"}]}
  - {product: pg, code: propane, name: 丙烷含量, name_en: Propane, unit: "%", minimum: "5", maximum: "60",
     bands: [{start: "20", end: "0", premium: "-150"}]}
  - {product: lh, code: mean_weight, name: 平均体重, name_en: Mean weight, unit: kg, minimum: "90", maximum: "140",
     error_margin: "1", bands: [{start: "120", end: "140", premium: "-200"}]}
  - {product: jd, code: residue, name: 药物残留, name_en: Drug residue, unit: mg/kg, maximum: "0.1", hygiene: true}
users:
  - {username: alpha, firm: "0001", email: desk@alpha.example}
  - {username: beta, firm: "0002", email: desk@beta.example}
  - {username: gamma, firm: "0003", role: member_admin, email: desk@gamma.example}
  - {username: gamma2, firm: "0003"}
  - {username: depot, firm: WH1}
  - {username: works, firm: WH2}
  - {username: site, firm: FS1}
  - {username: port, firm: PT1}
  - {username: lab, firm: LAB}
settings:
  - {product: pg, name: storage_fee, value: "1"}
  - {product: i, name: import_fees, value: "1"}
  - {product: i, name: import_duty_rate, value: "0"}
receipts:
  - {owner: "000200000008", product: c, place: W1, lots: 24}
  - {owner: "000300000021", product: c, place: W2, lots: 15}
  - {owner: "000100001543", product: pg, place: F1, lots: 4}
  - {owner: "000100001535", product: c, place: W1, lots: 30}
  - {owner: "000100001536", product: c, place: W2, lots: 20}
  - {owner: "000100001537", product: c, place: W1, lots: 40}
  - {owner: "000100001540", product: m, place: W1, lots: 60}
  - {owner: "000100001540", product: m, place: G1A, lots: 30}
  - {owner: "000100001541", product: pg, place: F1, lots: 5}
  - {owner: "000100001542", product: i, place: B1, lots: 100, bonded: true, quality_premium: "22.5", brand_premium: "15"}
  - {owner: "000200000010", product: i, place: B1, lots: 100, bonded: true, brand_premium: "15"}
  - {owner: "000100001544", product: v, place: W1, lots: 6}
  - {owner: "000100001560", product: SR, place: Z1, lots: 30, produced_on: 2025-01-15}
positions:
  - exchange: ZCE
    day: 2025-04-30
    table: |
      code,contract,side,lots,opened
      000100001560,SR505,short,30,2025-02-17
      000200000014,SR505,long,30,2025-02-19
      000100001535,PM505,short,10,2025-03-04
      000200000007,PM505,long,10,2025-03-03
  - day: 2025-04-21
    table: |
      code,contract,side,lots,opened
      000100001542,i2505,short,200,2025-02-24
      000200000010,i2505,long,100,2025-02-26
      000200000012,i2505,long,100,2025-03-10
      000100001544,v2504,short,10,2025-02-10
      000200000013,v2504,long,10,2025-02-12
  - day: 2025-04-30
    table: |
      code,contract,side,lots,opened
      000100001535,c2505,short,30,2025-03-04
      000100001536,c2505,short,20,2025-03-10
      000100001537,c2505,short,40,2025-03-20
      000200000007,c2505,long,30,2025-03-03
      000200000008,c2505,long,40,2025-03-17
      000200000009,c2505,long,20,2025-04-01
      000100001540,m2505,short,90,2025-02-11
      000200000007,m2505,long,25,2025-01-20
      000300000021,m2505,long,35,2025-02-18
      000300000024,m2505,long,28,2025-03-25
      000300000023,m2505,long,2,2025-04-22
      000100001541,pg2505,short,5,2025-03-12
      000300000022,pg2505,long,5,2025-03-14
      000100001542,i2505,short,100,2025-02-24
      000200000010,i2505,long,100,2025-02-26
      000100001550,lh2505,short,3,2025-03-04
      000200000011,lh2505,long,3,2025-03-03
      000100001550,jd2505,short,4,2025-03-06
      000200000011,jd2505,long,4,2025-03-05
quotes:
  - exchange: ZCE
    table: |
      date,contract,settle,volume,turnover
      2025-04-21,SR505,6080,10,608000
      2025-04-22,SR505,6080,10,608000
      2025-04-23,SR505,6087,10,608700
      2025-04-24,SR505,6094,10,609400
      2025-04-25,SR505,6101,10,610100
      2025-04-28,SR505,6085,10,608500
      2025-04-29,SR505,6092,10,609200
      2025-04-30,SR505,6099,10,609900
      2025-05-06,SR505,6083,10,608300
      2025-05-07,SR505,6090,10,609000
      2025-05-08,SR505,6097,10,609700
      2025-05-09,SR505,6081,10,608100
      2025-05-12,SR505,6088,10,608800
      2025-05-13,SR505,6095,10,609500
      2025-05-14,SR505,6102,10,610200
      2025-05-15,SR505,6086,10,608600
      2025-05-16,SR505,6093,10,609300
      2025-05-19,SR505,6100,10,610000
      2025-04-18,PM505,2500,10,1250000
      2025-04-21,PM505,2500,10,1250000
      2025-04-22,PM505,2500,10,1250000
      2025-04-23,PM505,2503,10,1251500
      2025-04-24,PM505,2506,10,1253000
      2025-04-25,PM505,2509,10,1254500
      2025-04-28,PM505,2501,10,1250500
      2025-04-29,PM505,2504,10,1252000
      2025-04-30,PM505,2507,10,1253500
      2025-05-06,PM505,2510,10,1255000
      2025-05-07,PM505,2502,10,1251000
      2025-05-08,PM505,2505,10,1252500
      2025-05-09,PM505,2508,10,1254000
      2025-05-12,PM505,2500,10,1250000
      2025-05-13,PM505,2503,10,1251500
      2025-05-14,PM505,2506,10,1253000
      2025-05-15,PM505,2509,10,1254500
      2025-05-16,PM505,2501,10,1250500
      2025-05-19,PM505,2504,10,1252000
  - table: |
      date,contract,settle,volume,turnover
      2025-04-22,i2505,750,60,4500000
      2025-04-01,v2504,5000,10,250000
      2025-04-02,v2504,5000,10,250000
      2025-04-03,v2504,5000,10,250000
      2025-04-07,v2504,5000,10,250000
      2025-04-08,v2504,5000,10,250000
      2025-04-09,v2504,5000,10,250000
      2025-04-10,v2504,5000,10,250000
      2025-04-11,v2504,5000,10,250000
      2025-04-14,v2504,5000,10,250000
      2025-04-15,v2504,5000,10,250000
      2025-04-16,v2504,5000,10,250000
      2025-04-17,v2504,5000,10,250000
      2025-04-18,v2504,5000,10,250000
      2025-04-21,v2504,5000,10,250000
      2025-04-30,c2505,2320,60,1392000
      2025-05-06,c2505,2320,67,1554400
      2025-05-07,c2505,2325,74,1720500
      2025-05-08,c2505,2330,81,1887300
      2025-05-09,c2505,2325,88,2046000
      2025-05-12,c2505,2335,95,2218250
      2025-05-13,c2505,2330,102,2376600
      2025-05-14,c2505,2340,109,2550600
      2025-05-15,c2505,2335,66,1541100
      2025-05-16,c2505,2330,73,1700900
      2025-05-19,c2505,2320,80,1856000
      2025-04-30,m2505,2850,60,1710000
      2025-05-06,m2505,2850,67,1909500
      2025-05-07,m2505,2856,74,2113440
      2025-05-08,m2505,2862,81,2318220
      2025-05-09,m2505,2856,88,2513280
      2025-05-12,m2505,2868,95,2724600
      2025-05-13,m2505,2862,102,2919240
      2025-05-14,m2505,2874,109,3132660
      2025-05-15,m2505,2868,66,1892880
      2025-05-16,m2505,2862,73,2089260
      2025-05-19,m2505,2850,80,2280000
      2025-04-30,i2505,755,60,4530000
      2025-05-06,i2505,755,67,5058500
      2025-05-07,i2505,757.5,74,5605500
      2025-05-08,i2505,760,81,6156000
      2025-05-09,i2505,757.5,88,6666000
      2025-05-12,i2505,762.5,95,7243750
      2025-05-13,i2505,760,102,7752000
      2025-05-14,i2505,765,109,8338500
      2025-05-15,i2505,762.5,66,5032500
      2025-05-16,i2505,760,73,5548000
      2025-05-19,i2505,755,80,6040000
      2025-04-30,pg2505,4700,60,5640000
      2025-05-06,pg2505,4700,67,6298000
      2025-05-07,pg2505,4709,74,6969320
      2025-05-08,pg2505,4718,81,7643160
      2025-05-09,pg2505,4709,88,8287840
      2025-05-12,pg2505,4727,95,8981300
      2025-05-13,pg2505,4718,102,9624720
      2025-05-14,pg2505,4736,109,10324480
      2025-05-15,pg2505,4727,66,6239640
      2025-05-16,pg2505,4718,73,6888280
      2025-05-19,pg2505,4700,80,7520000
      2025-05-20,pg2505,4700,87,8178000
      2025-05-21,pg2505,4709,94,8852920
      2025-05-22,pg2505,4718,101,9530360
      2025-05-23,pg2505,4709,108,10171440
      2025-05-26,pg2505,4727,65,6145100
      2025-05-27,pg2505,4718,72,6793920
      2025-04-30,lh2505,14000,10,2240000
      2025-05-06,lh2505,14025,10,2244000
      2025-05-07,lh2505,14000,10,2240000
      2025-05-08,lh2505,13975,10,2236000
      2025-05-09,lh2505,14025,10,2244000
      2025-05-12,lh2505,14050,10,2248000
      2025-05-13,lh2505,14000,10,2240000
      2025-05-14,lh2505,14025,10,2244000
      2025-05-15,lh2505,14000,10,2240000
      2025-05-16,lh2505,13975,10,2236000
      2025-05-19,lh2505,14025,10,2244000
      2025-05-20,lh2505,14050,10,2248000
      2025-05-21,lh2505,14000,10,2240000
      2025-05-22,lh2505,14025,10,2244000
      2025-05-23,lh2505,14000,10,2240000
      2025-05-26,lh2505,13975,10,2236000
      2025-05-27,lh2505,14025,10,2244000
      2025-04-30,jd2505,3000,10,300000
      2025-05-06,jd2505,3006,10,300600
      2025-05-07,jd2505,3000,10,300000
      2025-05-08,jd2505,2994,10,299400
      2025-05-09,jd2505,3006,10,300600
      2025-05-12,jd2505,3012,10,301200
      2025-05-13,jd2505,3000,10,300000
      2025-05-14,jd2505,3006,10,300600
      2025-05-15,jd2505,3000,10,300000
      2025-05-16,jd2505,2994,10,299400
      2025-05-19,jd2505,3006,10,300600
      2025-05-20,jd2505,3012,10,301200
      2025-05-21,jd2505,3000,10,300000
      2025-05-22,jd2505,3006,10,300600
      2025-05-23,jd2505,3000,10,300000
      2025-05-26,jd2505,2994,10,299400
      2025-05-27,jd2505,3006,10,300600

steps:
  # Iron ore by bill of lading, under dce-prior. PVC under dce-2013, whose seller is four lots short.
  - user: beta
    post: lading-intents/
    data: {account: "000200000012", contract: i2505, place: P1, lots: 100, contact: desk@beta.example}
  - at: 2025-04-22 09:00
    user: alpha
    post: lading-intents/answer/
    data: {account: "000100001542", contract: i2505, place: P1, lots: 100, contact: desk@alpha.example}
  - {at: 2025-04-24 08:30, user: alpha, post: contracts/v2504/submit-receipts/}
  - {user: alpha, get: ladings/, as: ore}
  - user: alpha
    post: ladings/$ore.number/notice/
    data: {arrival_day: 2025-04-29, way: vessel, vessel: 示例轮 MV Example, bill_number: EX-0001, brand: EXF, loading_moisture: "6"}
  - {user: alpha, post: ladings/$ore.number/call/, data: {unloading_at: 2025-04-29 08:00}}
  # Corn that has come in and awaits its report.
  - {user: beta, post: load-ins/, data: {owner: "000200000009", product: c, place: W1, lots: 12, arrival_day: 2025-04-30}, as: corn}
  - {user: depot, post: load-ins/$corn.number/accept/}
  - {user: gamma, post: holds/, data: {owner: "000300000021", product: c, place: W2, lots: 10, kind: margin}, as: margin}
  - {user: exchange, post: holds/$margin.number/approve/}
  # LPG that has been picked up, with a sample whose re-inspection is asked for below.
  - user: alpha
    post: certificates/
    data: {account: "000100001543", product: pg, serial: GAS-2025-07, valid_until: 2026-12-31}
    scan: Licence to deal in gas (example)
  - {at: 2025-04-25 09:00, user: beta, get: remedies/, as: pvc}
  - {user: beta, post: remedies/$pvc.number/choose/, data: {go_on: true}}
  - {user: beta, get: "billings/?contract=v2504", as: bought}
  - {user: beta, post: billings/$bought.number/details/, data: {name: 示例管材, tax_number: "91000000000000001N", address: 示例市示例路1号}}
  - {at: 2025-04-29 09:00, user: alpha, post: ladings/$ore.number/add-paper/, data: {kind: analysis}, scan: Certificate of analysis (example)}
  - {user: beta, post: ladings/$ore.number/verify-brand/}
  - {user: beta, post: ladings/$ore.number/sample/, data: {agency: LAB, seal: S-100}, as: sample}
  - {user: alpha, post: ladings/$ore.number/weigh/, data: {wet_tonnes: "10700"}}
  - {user: alpha, post: ladings/$ore.number/cleared/, data: {declaration: EX-2025-0001}}
  - {at: 2025-04-29 10:00, user: alpha, post: load-outs/, data: {owner: "000100001543", product: pg, place: F1, lots: 4}, as: tanks}
  - {user: alpha, post: load-outs/$tanks.number/book/, data: {day: 2025-05-06, quantity: "80", carrier: 示例危化运输, sampler: LAB}, as: day}
  - {user: works, post: appointments/$day.number/confirm/}
  - {at: 2025-05-06 08:30, user: depot, post: load-ins/$corn.number/weigh/, data: {vehicle: 示A·10001, weighed: "60.8"}}
  - {user: depot, post: load-ins/$corn.number/weigh/, data: {vehicle: 示A·10002, weighed: "61.4"}}
  - {user: depot, post: load-ins/$corn.number/finish/}
  - {user: depot, post: load-ins/$corn.number/inspect/, data: {agency: LAB}}
  - {user: alpha, post: load-outs/$tanks.number/code/, as: key}
  - user: works
    post: pickups/
    data: {load_out: $tanks.number, code: $key.code, carrier: 示例危化运输, carrier_licence: HAZ-0001, checked: true}
    as: pickup
  - {user: works, post: pickups/$pickup.number/weigh/, data: {vehicle: 示B·20001, weighed: "80"}}
  - {user: works, post: pickups/$pickup.number/seal/, data: {seal: S-001}}
  - {user: works, post: pickups/$pickup.number/finish/}
  - {user: works, get: "inspections/?purpose=certificate", as: certificate}
  - {user: works, post: inspections/$certificate.number/report/, data: {values: {propane: "22"}}}
  - {user: alpha, post: pickups/$pickup.number/confirm/}
  # Corn that is expected at the gate on the morning of the demo.
  - {user: beta, post: load-outs/, data: {owner: "000200000008", product: c, place: W1, lots: 6}, as: starch}
  - {user: beta, post: load-outs/$starch.number/book/, data: {day: 2025-05-08, quantity: "60", carrier: 示例运输}, as: day}
  - {user: depot, post: appointments/$day.number/confirm/}
  - at: 2025-05-06 09:30
    user: alpha
    post: declarations/
    data: {account: "000100001540", contract: m2505, place: W1, lots: 60}
    as: meal
  - {user: exchange, post: declarations/$meal.number/approve/}
  # Hogs that are paid for at the demo's first close, and loaded the day after. Eggs whose payment is then held.
  - {user: alpha, post: declarations/, data: {account: "000100001550", contract: lh2505, place: H1, lots: 2}, as: hogs}
  - {user: site, post: declarations/$hogs.number/site-confirm/}
  - {user: exchange, post: declarations/$hogs.number/approve/}
  # Wheat on board at ZCE, which is paid for as the demo opens.
  - user: alpha
    post: board-intentions/
    data: {account: "000100001535", contract: PM505, place: Z2, lots: 6, grade: "2", crop_year: "2024", storage: 示例粮库}
    as: wheat
  - {user: beta, post: responses/, data: {declaration: $wheat.declaration, account: "000200000007", lots: 6}}
  - {user: exchange, post: receipts/, data: {owner: "000100001550", product: jd, place: E1, lots: 4}}
  - {user: alpha, post: declarations/, data: {account: "000100001550", contract: jd2505, place: E1, lots: 4}, as: eggs}
  - {user: exchange, post: declarations/$eggs.number/approve/}

  - {at: 2025-05-07 09:30, user: beta, get: "deliveries/?buyer=000200000007&contract=m2505", as: feed}
  - user: beta
    post: billings/$feed.number/details/
    data: {name: 示例南方饲料, tax_number: "91000000000000001N", address: 示例市示例路1号, bank: 示例银行, bank_account: "0000000001"}
  - {user: beta, get: "deliveries/?contract=PM2505", as: bought}
  - {user: beta, post: billings/$bought.number/details/, data: {name: 示例南方饲料, tax_number: "91000000000000001N", address: 示例市示例路1号}}
  - {user: beta, get: "deliveries/?contract=jd2505", as: bought}
  - {user: beta, post: billings/$bought.number/details/, data: {name: 示例肉类食品, tax_number: "91000000000000001N", address: 示例市示例路1号}}
  - {user: beta, get: "deliveries/?contract=lh2505", as: bought}
  - {user: beta, post: billings/$bought.number/details/, data: {name: 示例肉类食品, tax_number: "91000000000000001N", address: 示例市示例路1号}}
  - {user: gamma, get: "deliveries/?buyer=000300000021", as: livestock}
  - user: gamma
    post: billings/$livestock.number/details/
    data: {name: 示例牧业集团, tax_number: "910000000000000040", address: 示例市示例路4号}
  - user: alpha
    post: declarations/
    data: {account: "000100001541", contract: pg2505, place: F1, lots: 5}
    as: gas
  - {user: exchange, post: declarations/$gas.number/approve/}
  # Sugar at ZCE: ten lots whose notice day is the demo's first day, and more on offer then.
  - {user: alpha, post: declarations/, data: {account: "000100001560", contract: SR505, place: Z1, lots: 10}, as: sugar}
  - {user: beta, post: responses/, data: {declaration: $sugar.number, account: "000200000014", lots: 10}}

  - {user: lab, post: inspections/$sample.number/report/, data: {values: {iron: "61.4", moisture: "8"}}}
  - {user: exchange, post: receipts/, data: {owner: "000300000021", product: v, place: W1, lots: 5}}

  - at: 2025-05-08 08:45
    user: alpha
    post: billings/$feed.number/invoices/
    data: {serial: "25000000000000000101", amount: $feed.payment}
  - user: alpha
    post: declarations/
    data: {account: "000100001542", contract: i2505, place: "B1:bonded", lots: 100}
  - user: exchange2
    post: funds-requests/
    data: {member: "0003", kind: deposit, amount: "700000", bank_reference: EX-0508-01}
  - user: alpha
    post: load-outs/$tanks.number/reinspection/
    data: {sealed_on: 2025-05-06, indicators: propane, quantity: "80", grounds: 火力不足, contact: desk@alpha.example}
    scan: Application for re-inspection (example)
  - {user: alpha, post: load-ins/, data: {owner: "000100001536", product: c, place: W1, lots: 20, arrival_day: 2025-05-13}}
  - {user: beta, post: transfers/, data: {owner: "000200000008", product: c, place: W1, lots: 8, buyer: "000300000021"}, as: offered}
  - {user: gamma, post: approval-policy/, data: {transfers: true}}
  - {user: gamma2, post: transfers/$offered.number/accept/}
  - {user: works, post: load-ins/factory/, data: {owner: "000100001542", product: i, place: F2, lots: 100, brand: EXF, origin: domestic}}
  - user: gamma
    post: efps/
    data: {contract: m2505, side: buyer, account: "000300000021", counterparty: "000100001540", lots: 10, goods: other,
           price: "2856", opens: true, counterparty_opens: true}
    scan: Sale agreement (example)
  - {user: beta, post: load-outs/, data: {owner: "000200000010", product: i, place: "B1:bonded", lots: 100, customs: export}}
  - {user: alpha, post: declarations/, data: {account: "000100001550", contract: lh2505, place: H1, lots: 1}}
  - {user: alpha, post: declarations/, data: {account: "000100001560", contract: SR505, place: Z1, lots: 15}}
  - user: beta
    post: efp-intentions/
    data: {contract: SR505, account: "000200000014", side: buyer, lots: 5, terms: 一级白糖，示例港提货, contact: desk@beta.example}
