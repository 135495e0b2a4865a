"""API keys, with which a firm's own systems sign in."""
