"""What Python means when sizes are unknown: the spec's in `spec`, and the kernels' in `kernels`."""
