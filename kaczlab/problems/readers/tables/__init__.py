"""Tables of numbers, which state neither their delimiter, their header nor their layout."""
