"""The chunk cascades, and what they share: items, label codes and compression."""
