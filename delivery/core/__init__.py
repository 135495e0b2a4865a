"""What every process shares: declarations, matching runs, the handover day and defaults."""
