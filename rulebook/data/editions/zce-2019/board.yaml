# Board delivery (chapter 5), and cotton yarn without registered receipts (article 80).
variations:
  - products: [PM, RS, ZC, AP]
    parameters:
      board_delivery: {value: true, article: "ZCE 4"}
      fot_in_rolling: {value: true, article: "ZCE 72"}
      fot_in_one_off: {value: true, article: "ZCE 73"}

  - products: [CY]
    parameters:
      board_delivery: {value: true, article: "ZCE 80"}
      fot_in_rolling: {value: true, article: "ZCE 72"}
      fot_in_one_off: {value: false, article: "ZCE 73"}

  - products: [ZC]
    parameters:
      coal_calorific_cap: {value: "6000", article: "ZCE 92"}
      coal_declared_leeway: {value: "300", article: "ZCE 92"}
      coal_overstated_discount: {value: "5", article: "ZCE 92"}
      coal_upper_band_from: {value: "5300", article: "ZCE 92"}
      coal_upper_basis: {value: "5500", article: "ZCE 92"}
      coal_lower_band_from: {value: "4800", article: "ZCE 92"}
      coal_lower_basis: {value: "5000", article: "ZCE 92"}
      coal_lower_discount: {value: "90", article: "ZCE 92"}
      coal_below_band_share: {value: "0.50", article: "ZCE 92"}
      coal_sulphur_free: {value: "0.6", article: "ZCE 50"}
      coal_sulphur_limit: {value: "1", article: "ZCE 50"}
      coal_sulphur_discount: {value: "4", article: "ZCE 50"}
      coal_sulphur_shares: {value: {"1": "0.80", "1.5": "0.50", "2": "0.20"}, article: "ZCE 92"}
      coal_volatile_from: {value: "30", article: "ZCE 50"}
      coal_volatile_to: {value: "42", article: "ZCE 50"}
      coal_ash_limit: {value: "30", article: "ZCE 50"}
      coal_off_range_share: {value: "0.80", article: "ZCE 92"}
      coal_weight_tolerance: {value: "500", article: "ZCE 49"}
      coal_shortage_multiple: {value: "2", article: "ZCE 49"}
      coal_moisture_limit: {value: "20", article: "ZCE 50"}
