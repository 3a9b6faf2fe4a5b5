from kaczlab.figures.renderers.csv import csv_text  # noqa: F401
