"""Choosing the problem: the gallery, the collection, and files of one's own."""
