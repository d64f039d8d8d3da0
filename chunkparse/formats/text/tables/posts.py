"""Where the exports of social media keep a post's whole text."""

from collections.abc import Mapping, Sequence
from typing import Any

# Twitter cut `text` at 140 characters, and each version of its interface has another place for all.
_WHOLE = ("extended_tweet.full_text", "note_tweet.text", "full_text")
_TWEET_SIGNS = (
    "id_str",
    "truncated",
    "retweet_count",
    "extended_tweet.full_text",
    "note_tweet.text",
)
_TWEET_COLUMNS = ("full_text", "tweet.full_text", "data[].text", "data.text")


def tweet_column(names: Sequence[str]) -> str | None:
    """Return the field of a tweet's text, which is seldom the only one with prose."""
    for name in _TWEET_COLUMNS:
        prefix = name.removesuffix("text").removesuffix("full_")
        is_tweet = name.startswith("data") or any(prefix + sign in names for sign in _TWEET_SIGNS)
        if name in names and is_tweet:
            return name
    return None


def whole_text(fields: Mapping[str, Any], key: str) -> Any:
    """Return a field's value or, if it is a tweet's text that was cut off, the whole of it."""
    value = fields.get(key)
    if key.rpartition(".")[2] not in ("text", "full_text"):
        return value
    prefix = key.removesuffix("text").removesuffix("full_")
    is_cut = isinstance(value, str) and "…" in value
    if not (is_cut or any(prefix + sign in fields for sign in _TWEET_SIGNS)):
        return value
    original = _longest(fields, f"{prefix}retweeted_status.")
    if original and isinstance(value, str) and value.startswith("RT @") and ": " in value:
        return f"{value.partition(': ')[0]}: {original}"
    return _longest(fields, prefix) or value


def _longest(fields: Mapping[str, Any], prefix: str) -> str | None:
    values = (fields.get(prefix + name) for name in (*_WHOLE, "text"))
    return next((value for value in values if value and isinstance(value, str)), None)


def joined_runs(value: Any) -> Any:
    """Return a message that Telegram has cut at its links and styles as one string.

    >>> joined_runs(["It is ", {"type": "bold", "text": "late"}, "."]), joined_runs(["a", "b"])
    ('It is late.', ['a', 'b'])
    """
    if not isinstance(value, list) or not any(isinstance(run, str) for run in value):
        return value
    texts = [run.get("text") if isinstance(run, dict) and "type" in run else run for run in value]
    if texts != value and all(isinstance(text, str) for text in texts):
        return "".join(map(str, texts))
    return value
