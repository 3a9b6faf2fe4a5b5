"""What happens inside the outer steps of one solve, and why it takes as many as it does."""
