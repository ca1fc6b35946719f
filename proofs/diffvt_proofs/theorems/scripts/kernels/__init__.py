"""The library's kernels, proved for every n from their own source, by loop invariants and contracts."""
