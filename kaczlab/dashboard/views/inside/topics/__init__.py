"""One module for each topic of the view. Each turns a state into what is shown of it."""
