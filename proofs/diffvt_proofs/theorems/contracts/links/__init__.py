"""What the kernels' proofs suppose of a codeword, an encoding and a ball is true of the spec's."""
