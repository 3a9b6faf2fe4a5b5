"""Systems in two unknowns, and the steps of the row rules through them."""
