"""The island-driven bidirectional chart parser (Ageno and Rodríguez 2001)."""
