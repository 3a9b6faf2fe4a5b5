"""The cards of Compare. Each is a function from a Scene to HTML."""
