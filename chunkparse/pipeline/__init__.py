"""From files to answers on many cores. The command line and the server are both fronts on it."""
