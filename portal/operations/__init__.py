"""Running the portal: the console, production's checks, logs, metrics, alerts and backups."""
