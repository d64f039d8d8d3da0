"""The segmenter that a model learns from its treebank. `training.train_segmenter` makes one."""
