"""Many solves at once, and what is measured on them. Nothing here imports Panel."""
