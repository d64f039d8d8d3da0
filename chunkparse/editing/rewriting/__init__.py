"""Tsurgeon's operations on the nodes that a Tregex pattern names."""
