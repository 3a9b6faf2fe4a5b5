"""A comparison as something to take away: tables, a figure, a report and its Python lines."""
