"""What follows a default where the other side may go on: procurement and auction (DCE 2013 158-181)."""
