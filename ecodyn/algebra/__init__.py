"""Exact terms, real numbers, formulas and solving. Knows nothing of ODEs."""
