"""The fields by which the API filters every list of cases about goods."""

OF_GOODS = ["owner", "place", "product"]
OF_CASE = [*OF_GOODS, "state"]
