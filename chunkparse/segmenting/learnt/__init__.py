"""The parts of the segmenter that a model learns from its treebank."""
