"""The mathematics that contracts speak in: lemmas that mention no kernel."""
