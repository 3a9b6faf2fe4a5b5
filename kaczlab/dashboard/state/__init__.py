"""One tab’s settings, and the URL that holds them."""
