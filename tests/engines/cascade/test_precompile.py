import chunkparse
from chunkparse.engines.cascade import precompile


def test_it_compiles_for_the_types_that_parsing_uses(neural_file):
    chunkparse.load(neural_file).parse("The cook sold a cake.")
    for kernel, types in precompile.signatures().items():
        assert types in kernel.signatures, kernel
    precompile.for_neural()
    precompile.for_voters()
