"""`auto`: the plan, its forecast and the factorisations."""
