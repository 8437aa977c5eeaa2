"""Results shown as terminal text, JSON, LaTeX, HTML and plots. Knows no mathematics."""
