"""Draws a tree as text, SVG or LaTeX. It knows nothing of scores."""
