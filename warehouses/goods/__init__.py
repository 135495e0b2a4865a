"""What all cases about goods share: stock, standards, agreed terms, fees and fields."""
