"""Bill-of-lading delivery (old Delivery 8-23, old Clearing 69, Iron Ore 75-80, DCE 2013 chapter III)."""
