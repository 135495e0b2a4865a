"""A toy process: at W2, the seller is paid only once the buyer has accepted a sample of the goods."""
