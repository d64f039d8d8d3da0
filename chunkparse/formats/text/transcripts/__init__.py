"""Readers of transcripts and chats, which keep the speech and who said it when."""
