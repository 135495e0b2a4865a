"""ZCE's way to a match: sellers' intentions, buyers' responses, the last trading day, and the notice day."""
