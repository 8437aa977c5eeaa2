"""Equilibria and cycles as one or two parameters vary."""
