"""How much one request, and one client, may ask for. docs/server.md lists these."""

MAX_TEXT = 100_000
"""Characters of text in a request, which is also CoreNLP's default."""

MAX_UPLOAD = 64 << 20
"""Bytes of a file that is dropped on the page."""

MAX_JSON = 16 << 20
"""Bytes of any other request from the page, such as a tree from the editor."""

MAX_SENTENCES = 500_000
"""A corpus with this many takes no more uploads."""

MAX_PATTERN = 2000
"""Characters in a Tregex pattern."""

MAX_RATE = 2000
"""Requests a second from one address."""

MAX_AT_ONCE = 64
"""Requests under way, from all clients together."""

MAX_BODY_SECONDS = 30
"""A request's body may stall for this long."""

MAX_TREGEX_SECONDS = 5
"""For the search of one request to /tregex."""

MAX_DOWNLOAD_SECONDS = 60
"""For the search behind a download of all matches."""
