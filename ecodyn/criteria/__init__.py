"""The searches that find a theorem, and its arguments, for a goal."""
