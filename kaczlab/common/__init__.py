"""What every layer uses: names of array types, labels, wording, and the cache of kernels."""
