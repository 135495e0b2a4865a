format: 1
title: Two sellers deliver corn by rolling delivery, and one buyer chooses its warehouse
start: 2025-05-08 08:30
end: 2025-05-16 09:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "50000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "1000000"}
clients:
  - {code: "000100001535", name: 示例北方粮贸, name_en: Example Northern Grain}
  - {code: "000100001536", name: 示例松江农产, name_en: Example River Farms}
  - {code: "000100001537", name: 示例平原储运, name_en: Example Plains Storage}
  - {code: "000200000007", name: 示例南方饲料, name_en: Example Southern Feed}
  - {code: "000200000008", name: 示例海滨淀粉, name_en: Example Coastal Starch}
  - {code: "000200000009", name: 示例山城酒精, name_en: Example Hill Distillers}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
places:
  - {code: W1, name: 示例港口库, name_en: Example Port Depot, operator: WH1, premiums: {c: "0"}}
  - {code: W2, name: 示例内陆库, name_en: Example Inland Depot, operator: WH1, premiums: {c: "-20"}}
users:
  - {username: alpha, firm: "0001", email: desk@alpha.example}
  - {username: beta, firm: "0002", email: desk@beta.example}
  - {username: depot, firm: WH1}
receipts:
  - {owner: "000100001535", product: c, place: W1, lots: 30}
  - {owner: "000100001536", product: c, place: W2, lots: 20}
positions:
  - day: 2025-05-07
    table: |
      code,contract,side,lots,opened
      000100001535,c2505,short,30,2025-03-04
      000100001536,c2505,short,20,2025-03-10
      000100001537,c2505,short,40,2025-03-20
      000200000007,c2505,long,30,2025-03-03
      000200000008,c2505,long,40,2025-03-17
      000200000009,c2505,long,20,2025-04-01
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2025-05-07,c2505,2325,120,2790000
      2025-05-08,c2505,2330,100,2330000

steps:
  - at: 2025-05-08 09:30
    user: alpha
    post: declarations/
    data: {account: "000100001535", contract: c2505, place: W1, lots: 30}
    as: port
  - user: alpha
    post: declarations/
    data: {account: "000100001536", contract: c2505, place: W2, lots: 20}
    as: inland
  - {at: 2025-05-08 12:00, user: exchange, post: declarations/$port.number/approve/}
  - {user: exchange, post: declarations/$inland.number/approve/}
  - at: 2025-05-08 14:00
    user: beta
    post: intents/
    data: {account: "000200000009", contract: c2505, first: W2}

  - {at: 2025-05-09 10:00, user: beta, get: "deliveries/?buyer=000200000007", as: first}
  - {user: beta, get: "deliveries/?buyer=000200000009", as: second}
  - user: beta
    post: billings/$first.number/details/
    data: {name: 示例南方饲料, tax_number: "91000000000000001N", address: 示例市示例路1号}
  - user: beta
    post: billings/$second.number/details/
    data: {name: 示例山城酒精, tax_number: "91000000000000002R", address: 示例市示例路2号}

  # The third seller and the buyer of 40 lots close their positions in the market.
  - at: 2025-05-09 16:00
    user: exchange
    post: uploads/
    data: {kind: positions, day: 2025-05-09, empty_contracts: c2505, load: true}

  - at: 2025-05-14 10:00
    user: alpha
    post: billings/$first.number/invoices/
    data: {serial: "25000000000000000001", amount: $first.payment}
    as: first_invoice
  - user: alpha
    post: billings/$second.number/invoices/
    data: {serial: "25000000000000000002", amount: $second.payment}
    as: second_invoice
  - {at: 2025-05-15 10:00, user: beta, post: invoices/$first_invoice.number/confirm/}
  - {user: beta, post: invoices/$second_invoice.number/confirm/}
