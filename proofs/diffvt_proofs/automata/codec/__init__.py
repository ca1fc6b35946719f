"""A code from a label: `building` chooses the coset, `code` is the object, and `kernels` do its work."""
