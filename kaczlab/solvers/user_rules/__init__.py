"""Row rules that users write as a few lines of NumPy."""
