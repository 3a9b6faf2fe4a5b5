"""The same methods on many matrices, and their performance profiles.

See E. D. Dolan and J. J. Moré, "Benchmarking optimization software with performance profiles",
Mathematical Programming 91 (2002), 201–213.
"""
