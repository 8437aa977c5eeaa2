"""Vector fields, their linearisations, faces and equilibria. Knows nothing of claims."""
