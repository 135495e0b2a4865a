"""Free on truck: the seller loads the buyer's trucks at a site, and no receipt changes hands."""
