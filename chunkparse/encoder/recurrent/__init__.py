"""A small recurrent encoder, which needs no pretrained weights. The recipe `compact` has it."""
