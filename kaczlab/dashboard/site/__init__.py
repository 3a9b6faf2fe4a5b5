"""The course as a static site: the frames that the views draw, recorded in files."""
