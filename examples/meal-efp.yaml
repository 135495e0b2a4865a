format: 1
title: Two firms exchange 50 lots of soybean meal for receipts, two months before delivery
start: 2025-07-15 09:00
end: 2025-07-18 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "50000"}
  - {code: "0003", name: 示例丙期货, name_en: Example Gamma Futures, funds: "1500000"}
clients:
  - {code: "000100001540", name: 示例东海油脂, name_en: Example East Sea Crushers}
  - {code: "000300000021", name: 示例牧业集团, name_en: Example Livestock Group}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
places:
  - {code: W1, name: 示例港口库, name_en: Example Port Depot, operator: WH1, premiums: {m: "0"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: gamma, firm: "0003"}
receipts:
  - {owner: "000100001540", product: m, place: W1, lots: 50}

positions:
  - day: 2025-07-14
    table: |
      code,contract,side,lots,opened
      000100001540,m2509,short,80,2025-05-20
      000300000021,m2509,long,80,2025-06-03
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2025-07-14,m2509,2975,1000,29750000

steps:
  - at: 2025-07-15 10:00
    user: alpha
    post: efps/
    data: {contract: m2509, side: seller, account: "000100001540", counterparty: "000300000021", lots: 50,
           goods: receipts, place: W1, price: "2950"}
    as: efp
  - {at: 2025-07-15 11:00, user: gamma, post: efps/$efp.number/confirm/}
  - {at: 2025-07-15 15:30, user: exchange, post: efps/$efp.number/approve/}
  - at: 2025-07-16 10:00
    user: gamma
    post: billings/$efp.number/details/
    data: {name: 示例牧业集团, tax_number: "910000000000000040", address: 示例市示例路4号}
  - at: 2025-07-17 10:00
    user: alpha
    post: billings/$efp.number/invoices/
    data: {serial: "25000000000000000701", amount: $efp.payment}
    as: invoice
  - {at: 2025-07-18 10:00, user: gamma, post: invoices/$invoice.number/confirm/}
