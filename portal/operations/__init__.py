"""Running the portal: production's checks, logs, metrics, alerts and backups."""
