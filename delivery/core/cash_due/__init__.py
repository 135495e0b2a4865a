"""Cash due: all that the coming closes will take from a member's funds."""
