"""Where matrices come from: the gallery, files and the SuiteSparse collection."""
