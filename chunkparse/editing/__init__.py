"""Trees as their file has them, the operations on them, and the search for inconsistencies."""
