"""Holds the models that `chunkparse parse -m french` and the like use. It has no code.

chunkparse finds each `NAME.model` here through the entry-point group `chunkparse.models`, and reads
its language, terms and credit from `NAME.toml`.
"""
