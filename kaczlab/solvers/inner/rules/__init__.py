"""Row rules: which equation a Kaczmarz step projects onto next. One rule a file."""
