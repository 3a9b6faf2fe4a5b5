"""Geometry: what one step does, in two unknowns. The scripts only draw what the solver recorded."""
