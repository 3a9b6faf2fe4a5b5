"""One module for each topic of the view. Each turns a scene into what is shown of it."""
