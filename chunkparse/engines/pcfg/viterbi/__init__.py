"""The exact parser, which finds the most probable derivation by CKY."""
