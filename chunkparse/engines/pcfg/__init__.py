"""Probabilistic context-free grammars, and the two parsers that use them."""
