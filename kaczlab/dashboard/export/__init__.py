"""Taking a comparison away from the page."""
