"""The outer iterations: GMRES in its forms, LSQR and CG, and the test for consistency."""
