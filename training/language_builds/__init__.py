"""The steps of `build_language.py`, which builds the models of `chunkparse-languages`."""
