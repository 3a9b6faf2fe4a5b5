"""What views are made of: HTML, controls, plots and the theme."""
