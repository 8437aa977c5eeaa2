"""Orbits, cycles and branches in floating point. Knows nothing of verdicts."""
