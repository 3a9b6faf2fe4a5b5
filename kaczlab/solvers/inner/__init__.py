"""The inner iterations, the rules that pick their rows, and their tuning."""
