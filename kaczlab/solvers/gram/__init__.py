"""AAᵀ: its rows, its density and the cost model."""
