"""Finds the places where a treebank disagrees with itself. `finder.py` tells how."""
