"""Hayashi et al.'s YAPXR: restricted context-sensitive grammars, parsed breadth-first, top-down."""
