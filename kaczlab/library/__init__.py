"""What scripts and notebooks call beside the solvers: comparisons, profiles and a viewer."""
