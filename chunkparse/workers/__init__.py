"""Runs an engine over batches of sentences, on threads or in one pool of worker processes."""
