"""The workers that all tabs share, their cache, and the steps that jobs begin with."""
