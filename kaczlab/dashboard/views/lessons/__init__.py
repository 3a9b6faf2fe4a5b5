"""Lessons: one idea, a prediction, and then the real view with its controls set."""
