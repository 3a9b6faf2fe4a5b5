"""A comparison as files: tables, a figure, a report and its Python lines."""
