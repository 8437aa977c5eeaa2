"""The immutable model and its claims, and the files that they are read from. Knows nothing of proving."""
