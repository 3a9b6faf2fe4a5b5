"""The page: one session for each tab, one module for each view, one pool for all of them."""
