from kaczlab.library.race import Race, compare  # noqa: F401
