"""Inside: what happens in one outer step, and why a method takes as many as it does."""
