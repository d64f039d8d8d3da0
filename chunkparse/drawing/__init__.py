"""Draws a tree as text, SVG, PNG, PDF or LaTeX. It knows nothing of scores."""
