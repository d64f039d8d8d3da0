"""Tjong Kim Sang's memory-based chunk parser as published, one step to a file."""
