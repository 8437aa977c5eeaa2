"""Decides formulas over the reals. Knows nothing of ODEs."""
