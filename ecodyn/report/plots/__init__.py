"""Plots of orbits and sweeps. They need no display, and read no label as markup."""
