"""Readers of corpora as their makers give them out: a word a line, or prose with markup."""
