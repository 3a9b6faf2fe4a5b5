"""What all readers share: streams, lines, numbers, and the items that they find."""
