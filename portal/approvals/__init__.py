"""A second user's approval of a member's declarations and transfers."""
