"""The recipe `compact`: the cascade over a small recurrent encoder, in 16-bit whole numbers."""
