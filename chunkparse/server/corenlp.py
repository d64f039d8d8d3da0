"""The routes of Stanford CoreNLP's server, as its documentation describes them."""

import asyncio
import re
import time
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any
from urllib.parse import unquote_plus

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from chunkparse.pipeline.workspace import Workspace
from chunkparse.segmenting.delimited_sentences import delimited_sentences
from chunkparse.server import limits
from chunkparse.server.corenlp_properties import Properties, read_properties
from chunkparse.server.exchange import json_response, pattern_of, workspace_of
from chunkparse.server.guards import read_text
from chunkparse.support.errors import UsageError
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import ROOT, Sentence, Tree
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.matches import TreeNode, search_tree

_PERCENT_ENCODED = re.compile(r"(?:[^\s%]|%[0-9A-Fa-f]{2})*")
_SHORT = 2000  # characters, which are split sooner than a thread is woken


async def annotate(request: Request) -> Response:
    properties = read_properties(request.query_params)
    text, sentences = await _read_sentences(request, properties)
    if properties.annotators & {"pos", "parse"}:
        trees = await _parsed(workspace_of(request), sentences)
        return json_response({"sentences": _sentence_objects(text, trees, properties)})
    return json_response({"sentences": _sentence_objects(text, sentences, properties)})


async def tregex(request: Request) -> Response:
    properties, pattern = read_properties(request.query_params), pattern_of(request)
    text, sentences = await _read_sentences(request, properties)
    trees = await _parsed(workspace_of(request), sentences)
    whole = request.query_params.get("filter", "").lower() == "true"
    found = await run_in_threadpool(_match_objects, text, trees, pattern, whole)
    return json_response({"sentences": found})


async def ready(request: Request) -> Response:
    if workspace_of(request).ready.is_set():
        return PlainTextResponse("ready\n")
    return PlainTextResponse("server is not ready yet\n", 503)


async def unsupported(request: Request) -> Response:
    raise UsageError(f"chunkparse has no {request.url.path}. It searches trees, with /tregex.")


ROUTES = [
    Route("/", annotate, methods=["POST"]),
    Route("/tregex", tregex, methods=["GET", "POST"]),
    Route("/ping", PlainTextResponse("pong\n")),
    Route("/live", PlainTextResponse("live\n")),
    Route("/ready", ready, methods=["GET", "POST"]),
    *(Route(path, unsupported, methods=["GET", "POST"]) for path in ("/semgrex", "/tokensregex")),
]


async def _read_sentences(request: Request, properties: Properties) -> tuple[str, list[Sentence]]:
    text = await read_text(request)
    # curl and wget call any body a form. One with a space in it was plainly not encoded as one.
    is_form = request.headers.get("content-type", "").startswith("application/x-www-form-urlenc")
    if is_form and _PERCENT_ENCODED.fullmatch(text):
        text = unquote_plus(text)
    segmenter = None if properties.whitespace else workspace_of(request).segmenter
    arguments = (text, segmenter, properties.sentences, properties.paragraphs)
    if len(text) <= _SHORT:
        return text, delimited_sentences(*arguments)
    return text, await run_in_threadpool(delimited_sentences, *arguments)


async def _parsed(workspace: Workspace, sentences: Sequence[Sentence]) -> list[Tree]:
    parts = workspace.parser.submit(sentences, ParseOptions())
    ranked = chain.from_iterable([await asyncio.wrap_future(part) for part in parts])
    return [trees[0] for trees in ranked]


def _java_offsets(text: str) -> Sequence[int]:
    """Return each offset as Java counts it: a character beyond U+FFFF is two chars."""
    if text.isascii():
        return range(len(text) + 1)
    return list(accumulate((1 + (character > "\uffff") for character in text), initial=0))


def _under_root(brackets: str) -> str:
    return f"(ROOT{brackets[len(ROOT) + 1 :]}" if brackets.startswith(f"({ROOT} ") else brackets


def _sentence_objects(
    text: str, sentences: Sequence[Sentence | Tree], properties: Properties
) -> list[dict[str, Any]]:
    java, objects = _java_offsets(text), []
    places = [
        (0, 0),
        *(p for sentence in sentences for p in sentence.offsets or ()),
        (len(text), 0),
    ]
    count = 0
    for index, sentence in enumerate(sentences):
        tokens = []
        for position, word in enumerate(sentence.tokens):
            (_, before), (start, end), (after, _) = places[count : (count := count + 1) + 2]
            token = {
                "index": position + 1,
                "word": word,
                "originalText": text[start:end],
                "characterOffsetBegin": java[start],
                "characterOffsetEnd": java[end],
            }
            if properties.code_points:
                token |= {"codepointOffsetBegin": start, "codepointOffsetEnd": end}
            if sentence.tags:
                token["pos"] = sentence.tags[position]
            tokens.append(token | {"before": text[before:start], "after": text[end:after]})
        parse = {"parse": _under_root(str(sentence))} if "parse" in properties.annotators else {}
        objects.append({"index": index, **parse, "tokens": tokens})
    return objects


def _match_objects(
    text: str, trees: Sequence[Tree], pattern: TreePattern, whole: bool
) -> list[dict[str, Any]]:
    """Return, for each sentence, its matches under the keys "0", "1" and so on."""
    java, deadline = _java_offsets(text), time.monotonic() + limits.MAX_TREGEX_SECONDS

    def node_object(node: TreeNode) -> dict[str, Any]:
        if time.monotonic() > deadline:
            raise _too_slow()
        start, end = node.start_char or 0, node.end_char or 0
        return {
            "characterOffsetBegin": java[start],
            "characterOffsetEnd": java[end],
            "codepointOffsetBegin": start,
            "codepointOffsetEnd": end,
            "match": f"{node if node.number else _under_root(str(node))}\n",
            "spanString": text[start:end],
        }

    objects = []
    for index, tree in enumerate(trees):
        if time.monotonic() > deadline:
            raise _too_slow()
        matches = search_tree(tree, pattern, every=True)
        matches = [m for m in matches if not whole or m.end - m.start == len(tree.tokens)]
        objects.append(
            {
                str(number): {
                    "sentIndex": index,
                    **node_object(match),
                    "namedNodes": [{name: node_object(n)} for name, n in match.named.items()],
                }
                for number, match in enumerate(matches)
            }
        )
    return objects


def _too_slow() -> UsageError:
    return UsageError(
        f"the search took over {limits.MAX_TREGEX_SECONDS} s, which is the limit. Send less text, "
        "or a narrower pattern."
    )
