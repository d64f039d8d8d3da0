"""The recipe `neural`: the cascade's tagger and chunkers as heads over a tuned encoder."""
