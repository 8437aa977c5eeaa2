"""From a claim to its verdict, correction and certificate."""
