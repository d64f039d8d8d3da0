"""How `memory`, `linear` and `neural` turn scores into trees: lattice, beam, oracle, confidence."""
