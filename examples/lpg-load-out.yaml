format: 1
title: 200 t of LPG are picked up four days late, and a re-inspection bears the factory out
start: 2025-03-03 09:00
end: 2025-03-21 16:00

members:
  - {code: "0003", name: 示例丙期货, name_en: Example Gamma Futures, funds: "50000"}
clients:
  - {code: "000300000022", name: 示例城市燃气, name_en: Example City Gas}
warehouses:
  - {code: WH2, name: 示例工业集团, name_en: Example Industrial Group}
agencies:
  - {code: LAB, name: 示例检验中心, name_en: Example Testing Centre}
places:
  - code: F1
    name: 示例炼厂厂库
    name_en: Example Refinery
    operator: WH2
    kind: factory
    premiums: {pg: "0"}
    limits: {pg: {daily_speed: "500"}}
users:
  - {username: gamma, firm: "0003"}
  - {username: refinery, firm: WH2}
  - {username: lab, firm: LAB}
settings:
  - {product: pg, name: storage_fee, value: "1"}
standards:
  - {product: pg, code: propane, name: 丙烷含量, name_en: Propane, unit: "%", minimum: "5", maximum: "60",
     bands: [{start: "20", end: "0", premium: "-150"}]}
  - {product: pg, code: sulphur, name: 总硫, name_en: Total sulphur, unit: mg/m³, maximum: "343"}

steps:
  - user: refinery
    post: load-ins/factory/
    data: {owner: "000300000022", product: pg, place: F1, lots: 10}
    as: gas
  - {user: exchange, post: load-ins/$gas.number/approve/}
  - user: gamma
    post: certificates/
    data: {account: "000300000022", product: pg, serial: GAS-2025-01, valid_until: 2026-12-31}
    scan: Licence to deal in gas (example)
  - at: 2025-03-03 10:00
    user: gamma
    post: load-outs/
    data: {owner: "000300000022", product: pg, place: F1, lots: 10}
    as: out

  # The pick-up had to start by 03-10.
  - at: 2025-03-11 10:00
    user: gamma
    post: load-outs/$out.number/book/
    data: {day: 2025-03-14, quantity: "200", carrier: 示例危化运输, sampler: LAB}
    as: booking
  - {user: refinery, post: appointments/$booking.number/confirm/}
  - {at: 2025-03-14 08:30, user: gamma, post: load-outs/$out.number/code/, as: key}
  - at: 2025-03-14 09:00
    user: refinery
    post: pickups/
    data: {load_out: $out.number, code: $key.code, carrier: 示例危化运输, carrier_licence: HAZ-0001, checked: true}
    as: pickup
  - {user: refinery, post: pickups/$pickup.number/weigh/, data: {vehicle: Convoy 1, means: other, weighed: "100"}}
  - {user: refinery, post: pickups/$pickup.number/seal/, data: {seal: S-001}}
  - {user: refinery, post: pickups/$pickup.number/weigh/, data: {vehicle: Convoy 2, means: other, weighed: "100"}}
  - {user: refinery, post: pickups/$pickup.number/seal/, data: {seal: S-002}}
  - {at: 2025-03-14 12:00, user: refinery, post: pickups/$pickup.number/finish/}
  - {user: refinery, get: "inspections/?purpose=certificate", as: certificate}
  - {user: refinery, post: inspections/$certificate.number/report/, data: {values: {propane: "32", sulphur: "80"}}}
  - {at: 2025-03-14 14:00, user: gamma, post: pickups/$pickup.number/confirm/}

  - at: 2025-03-17 10:00
    user: gamma
    post: load-outs/$out.number/reinspection/
    data: {sealed_on: 2025-03-14, indicators: propane, quantity: "200", grounds: The gas burns weakly., contact: desk@gamma.example}
    scan: Application for re-inspection (example)
    as: dispute
  - {at: 2025-03-17 14:00, user: exchange, post: disputes/$dispute.number/assign/, data: {agency: LAB}, as: dispute}
  - at: 2025-03-19 10:00
    user: lab
    post: inspections/$dispute.inspection/report/
    data: {values: {propane: ["30.5", "31.5"]}, fee: "1500"}
