"""The page and the HTTP routes of `chunkparse serve`. All parsing is the pipeline's."""
