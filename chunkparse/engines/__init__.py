"""The parsers. Each offers `protocol.Parser`, and none imports another."""
