"""Methods that users write as a few lines of NumPy: row rules, and whole iterations."""
