"""The trees that a server holds: reading them in the background, and searching them."""
