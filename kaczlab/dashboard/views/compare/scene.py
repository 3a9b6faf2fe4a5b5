"""The former name of `CompareState`."""

from kaczlab.dashboard.views.compare.state import CompareState as Scene

__all__ = ["Scene"]
