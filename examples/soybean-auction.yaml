format: 1
title: A buyer of soybeans pays for half its lots, and the receipts of the rest are auctioned
start: 2015-01-16 08:30
end: 2015-01-30 16:00

contracts:
  - {code: a1501, edition: dce-2013}
members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "10000"}
  # With its advance of 94,000, and after a commission of 400, this makes 282,000.
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "188400"}
  - {code: "0003", name: 示例丙期货, name_en: Example Gamma Futures, funds: "150000"}
clients:
  - {code: "000100001535", name: 示例北方粮贸, name_en: Example Northern Grain}
  - {code: "000200000007", name: 示例南方饲料, name_en: Example Southern Feed}
  - {code: "000300000021", name: 示例豆制品厂, name_en: Example Tofu Works}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
places:
  - {code: W1, name: 示例港口库, name_en: Example Port Depot, operator: WH1, premiums: {a: "0"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
  - {username: gamma, firm: "0003"}

receipts:
  - {owner: "000100001535", product: a, place: W1, lots: 10}
positions:
  - day: 2015-01-16
    table: |
      code,contract,side,lots,opened
      000100001535,a1501,short,10,2014-11-04
      000200000007,a1501,long,10,2014-11-03
# Made up, to give the exchange's own delivery price of 4,700.
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2015-01-05,a1501,4700,10,470000
      2015-01-06,a1501,4700,10,470000
      2015-01-07,a1501,4700,10,470000
      2015-01-08,a1501,4700,10,470000
      2015-01-09,a1501,4700,10,470000
      2015-01-12,a1501,4700,10,470000
      2015-01-13,a1501,4700,10,470000
      2015-01-14,a1501,4700,10,470000
      2015-01-15,a1501,4700,10,470000
      2015-01-16,a1501,4700,10,470000

steps:
  - {at: 2015-01-21 10:00, user: alpha, post: contracts/a1501/submit-receipts/}
  - {at: 2015-01-22 10:00, user: alpha, get: remedies/, as: default}
  - {user: alpha, post: remedies/$default.number/choose/, data: {go_on: true}}
  - {at: 2015-01-29 10:00, user: gamma, get: auctions/, as: auction}
  - {user: gamma, post: auctions/$auction.number/enter/, data: {account: "000300000021", lots: 3}, as: bidder}
  - {at: 2015-01-30 09:30, user: gamma, post: bidders/$bidder.number/order/, data: {price: $auction.price, lots: 3}}
  - {at: 2015-01-30 10:00, user: exchange, post: auctions/$auction.number/end/}
