"""`lstsq`: its plan, its iterations, the checks on their answer, and the dense factorisation."""
