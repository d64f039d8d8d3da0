"""Fetches and reads pretrained encoders in the Hugging Face layout. None of it needs torch."""
