"""The paper's experiments, run again and set beside its figures.

results.csv and matrices.csv hold the figures of the tables in Y.-S. Du, K. Hayami, N. Zheng,
K. Morikuni and J.-F. Yin, "Kaczmarz-type inner-iteration preconditioned flexible GMRES methods
for consistent linear systems", arXiv:2006.10818. An empty count means no convergence in 2000 steps.
"""
