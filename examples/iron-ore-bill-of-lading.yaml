format: 1
title: 10,000 t of iron ore are handed over at a port by bill of lading, and paid for by their dry weight
start: 2022-04-18 08:30
end: 2022-05-13 16:00

contracts:
  - {code: i2205, edition: dce-prior}
members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "1000000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "8000000"}
clients:
  - {code: "000100001542", name: 示例矿业贸易, name_en: Example Ore Traders}
  - {code: "000200000012", name: 示例钢铁, name_en: Example Steelworks}
sites:
  - {code: PT1, name: 示例港务, name_en: Example Port Authority}
agencies:
  - {code: LAB, name: 示例检验中心, name_en: Example Testing Centre}
places:
  - {code: P1, name: 示例矿石码头, name_en: Example Ore Terminal, kind: port, operator: PT1, premiums: {i: "0"}}
brands:
  - {code: EXF, product: i, name: 示例粉 Example Fines, manufacturer: 示例矿业 Example Mining, premium: "0"}
standards:
  - {product: i, code: iron, name: 铁, name_en: Iron, unit: "%", minimum: "56", error_margin: "0.3",
     bands: [{start: "61", end: "65", step: "0.1", premium: "1.5"}]}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
  - {username: port, firm: PT1}
  - {username: lab, firm: LAB}

positions:
  - day: 2022-04-15
    table: |
      code,contract,side,lots,opened
      000100001542,i2205,short,100,2022-03-02
      000200000012,i2205,long,100,2022-03-01
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2022-04-18,i2205,905,10,905000
      2022-04-19,i2205,900,10,900000

steps:
  - at: 2022-04-18 10:00
    user: beta
    post: lading-intents/
    data: {account: "000200000012", contract: i2205, place: P1, lots: 100, contact: desk@beta.example}
  - at: 2022-04-19 10:00
    user: alpha
    post: lading-intents/answer/
    data: {account: "000100001542", contract: i2205, place: P1, lots: 100, preferred_buyers: "000200000012",
           contact: desk@alpha.example}

  - {at: 2022-04-25 10:00, user: alpha, get: ladings/, as: ore}
  - user: alpha
    post: ladings/$ore.number/notice/
    data: {arrival_day: 2022-04-28, way: vessel, vessel: 示例轮 MV Example, bill_number: EX-0001, brand: EXF, loading_moisture: "6"}
  - {at: 2022-04-27 16:00, user: alpha, post: ladings/$ore.number/call/, data: {unloading_at: 2022-04-28 08:00}}
  - {at: 2022-04-28 09:00, user: alpha, post: ladings/$ore.number/add-paper/, data: {kind: analysis}, scan: Certificate of analysis (example)}
  - {user: beta, post: ladings/$ore.number/verify-brand/}
  - {user: beta, post: ladings/$ore.number/sample/, data: {agency: LAB, seal: S-001}, as: job}
  - {at: 2022-04-29 14:00, user: alpha, post: ladings/$ore.number/weigh/, data: {wet_tonnes: "10700"}}
  - {user: beta, post: ladings/$ore.number/confirm-weight/}

  - {at: 2022-05-06 10:00, user: lab, post: inspections/$job.number/report/, data: {values: {iron: "61", moisture: "8"}}}
  - {user: alpha, post: ladings/$ore.number/cleared/, data: {declaration: EX-2022-0001}}
  - {user: alpha, post: ladings/$ore.number/sign/}
  - {user: beta, post: ladings/$ore.number/sign/}
  - {user: port, post: ladings/$ore.number/sign/, data: {stored_at: Stack 7}}
  - {at: 2022-05-09 10:00, user: alpha, post: ladings/$ore.number/notify/}
  - {user: beta, post: ladings/$ore.number/confirm/}

  - at: 2022-05-10 10:00
    user: beta
    post: billings/$ore.delivery/details/
    data: {name: 示例钢铁, tax_number: "91000000000000001N", address: 示例市示例路1号}
  - {at: 2022-05-12 10:00, user: alpha, get: billings/$ore.delivery/, as: billing}
  - user: alpha
    post: billings/$ore.delivery/invoices/
    data: {serial: "22000000000000000901", amount: $billing.amount}
    as: invoice
  - {at: 2022-05-13 10:00, user: beta, post: invoices/$invoice.number/confirm/}
