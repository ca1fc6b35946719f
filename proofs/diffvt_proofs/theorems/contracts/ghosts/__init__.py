"""The mathematics that contracts speak in: definitions, and lemmas about them that mention no kernel."""
