format: 1
title: Bonded iron ore goes to an overseas buyer, the seller's invoice comes late, and the buyer imports the ore
start: 2025-05-08 08:30
end: 2025-05-29 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "50000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "6000000"}
clients:
  - {code: "000100001542", name: 示例矿业贸易, name_en: Example Ore Traders}
  - {code: "000200000010", name: 示例海外钢铁, name_en: Example Overseas Steel, kind: overseas}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
places:
  - {code: B1, name: 示例保税堆场, name_en: Example Bonded Yard, operator: WH1, bonded: true, customs_office: 示例港海关,
     premiums: {i: "0"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
  - {username: depot, firm: WH1}
settings:
  - {product: i, name: import_fees, value: "1"}
  - {product: i, name: vat_rate, value: "0.13"}
  - {product: i, name: import_duty_rate, value: "0"}
receipts:
  - {owner: "000100001542", product: i, place: B1, lots: 100, bonded: true, quality_premium: "22.5", brand_premium: "15"}

positions:
  - day: 2025-05-07
    table: |
      code,contract,side,lots,opened
      000100001542,i2505,short,100,2025-02-24
      000200000010,i2505,long,100,2025-02-26
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2025-05-07,i2505,757.5,100,7575000
      2025-05-08,i2505,760,100,7600000

steps:
  - at: 2025-05-08 09:30
    user: alpha
    post: declarations/
    data: {account: "000100001542", contract: i2505, place: "B1:bonded", lots: 100}
    as: offer
  - {user: exchange, post: declarations/$offer.number/approve/}
  - {at: 2025-05-09 10:00, user: beta, get: deliveries/, as: ore}
  - user: beta
    post: billings/$ore.number-B/details/
    data: {name: Example Overseas Steel, tax_number: EX-000010, address: 1 Example Quay}

  # The seller's invoice was due at the handover on 05-12, and the grace ends on 05-21.
  - at: 2025-05-26 10:00
    user: alpha
    post: billings/$ore.number/invoices/
    data: {serial: "25000000000000000601", amount: $ore.payment}
    as: sellers
  - {user: exchange, post: invoices/$sellers.number/confirm/}
  - user: exchange
    post: billings/$ore.number-B/invoices/
    data: {serial: "25000000000000000602", amount: $ore.payment}
    as: exchanges
  - {user: beta, post: invoices/$exchanges.number/confirm/}

  - at: 2025-05-27 10:00
    user: beta
    post: load-outs/
    data: {owner: "000200000010", product: i, place: "B1:bonded", lots: 100, customs: import}
  - {at: 2025-05-28 10:00, user: depot, get: clearances/, as: customs}
  - {user: depot, post: clearances/$customs.number/issue-list/}
  - {at: 2025-05-29 10:00, user: beta, post: clearances/$customs.number/cleared/, data: {declaration: "000020250000000001"}}
