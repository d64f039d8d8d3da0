"""What the page asks for, with one module for each of its parts."""
