"""The editor of trees. The page holds the draft, and sends it with each change."""
