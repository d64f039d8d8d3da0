"""The command line, and what its commands share: options, the terminal and the output."""
