"""Evidence for one length at a time: search, z3, the kernels' source, and samples."""
