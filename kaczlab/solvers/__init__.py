"""The solvers. They know nothing of files, galleries or drawing."""
