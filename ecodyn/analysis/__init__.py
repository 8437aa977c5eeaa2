"""What a paper's analysis section holds, derived from the equations alone."""
