"""`auto` and `lstsq`: the plan, its forecast and the factorisations."""
