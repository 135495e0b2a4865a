"""Who gets in: passwords, second factors, lockout and idle expiry, and each firm's own users."""
