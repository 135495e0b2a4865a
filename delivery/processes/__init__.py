"""One folder for each way of delivering."""
