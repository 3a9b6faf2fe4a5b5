"""One module for each output. A renderer takes a description, and knows no study."""
