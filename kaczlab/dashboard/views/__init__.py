"""A folder for each view, and the controls and text that several of them share."""
