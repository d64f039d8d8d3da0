"""The island-driven bidirectional chart parser of the two island papers in docs/references.md."""
