"""Text formats that programs write for one another, each by a fixed definition."""
