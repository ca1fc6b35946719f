"""Break the library in many small ways, and see whether its checks notice: `make mutants`, `make planted`."""
