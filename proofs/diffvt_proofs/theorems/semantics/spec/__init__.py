"""Run the spec's source on words whose length is a solver term. Anything not understood is `Undecided`."""
