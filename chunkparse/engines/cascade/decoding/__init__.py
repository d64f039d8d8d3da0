"""How the cascades with a beam turn scores into trees: lattice, beam, oracle, confidence."""
