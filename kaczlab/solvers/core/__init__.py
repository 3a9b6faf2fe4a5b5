"""What every method needs: the checked system, its matrix, compiling, the clock and the records."""
