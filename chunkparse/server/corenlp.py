"""The routes of Stanford CoreNLP's server, as its documentation describes them."""

import asyncio
import time
from collections.abc import Callable, Sequence
from itertools import accumulate, chain
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from chunkparse.segmenting.delimited_sentences import delimited_sentences
from chunkparse.server import limits
from chunkparse.server.corenlp_properties import Properties, read_properties
from chunkparse.server.exchange import json_response, pattern_of, workspace_of
from chunkparse.server.guards import read_text
from chunkparse.server.workspace import Workspace
from chunkparse.support.errors import UsageError
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.parse_options import LEMMAS, checked_options
from chunkparse.trees.tree import ROOT, Sentence, Tree
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.matches import TreeNode, search_tree

_SHORT = 2000  # characters, which are dealt with sooner than a thread is woken

_Result = TypeVar("_Result")


async def annotate(request: Request) -> Response:
    workspace = workspace_of(request)
    properties = read_properties(request.query_params, workspace.abilities.language)
    text, sentences = await _read_sentences(request, properties)
    answered: Sequence[Sentence | Tree] = sentences
    # NLTK always asks for lemmas, and never reads them. So a model that has none is not refused.
    lemmas = "lemma" in properties.annotators and LEMMAS in workspace.abilities.annotations
    if lemmas or properties.annotators & {"pos", "parse"}:
        answered = await _parsed(workspace, sentences, lemmas)

    def answer() -> Response:
        return json_response({"sentences": _sentence_objects(text, answered, properties)})

    return await _without_blocking(text, answer)


async def tregex(request: Request) -> Response:
    """As in CoreNLP, the parameter `filter` changes nothing here."""
    workspace = workspace_of(request)
    properties = read_properties(request.query_params, workspace.abilities.language)
    pattern = pattern_of(request)
    text, sentences = await _read_sentences(request, properties)
    trees = await _parsed(workspace, sentences, pattern.needs_lemmas)
    answer: dict[str, Any] = {
        "sentences": await run_in_threadpool(_match_objects, text, trees, pattern)
    }
    # Clients take every key of a sentence for a match, so the mark stands beside the sentences.
    if too_long := [index for index, tree in enumerate(trees) if _is_too_long(tree)]:
        answer["too_long"] = too_long
    return json_response(answer)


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


async def _without_blocking(text: str, work: Callable[[], _Result]) -> _Result:
    """Work on a long text in a thread, so that other requests, and /live, are still answered."""
    return work() if len(text) <= _SHORT else await run_in_threadpool(work)


async def _read_sentences(request: Request, properties: Properties) -> tuple[str, list[Sentence]]:
    text = await read_text(request, may_be_form=True)
    segmenter = None if properties.whitespace else workspace_of(request).segmenter

    def split() -> list[Sentence]:
        return delimited_sentences(text, segmenter, properties.sentences, properties.paragraphs)

    return text, await _without_blocking(text, split)


async def _parsed(workspace: Workspace, sentences: Sequence[Sentence], lemmas: bool) -> list[Tree]:
    parts = workspace.parser.submit(sentences, checked_options(lemmas=lemmas))
    ranked = chain.from_iterable([await asyncio.wrap_future(part) for part in parts])
    return [trees[0] for trees in ranked]


def _is_too_long(sentence: Sentence | Tree) -> bool:
    """Whether it was left with a flat tree, and with no tags."""
    return isinstance(sentence, Tree) and len(sentence.tokens) > MAX_TOKENS


def _java_offsets(text: str) -> Sequence[int]:
    """Return each offset as Java counts it: a character beyond U+FFFF is two chars."""
    if text.isascii():
        return range(len(text) + 1)
    widths = (2 if character > "\uffff" else 1 for character in text)
    return list(accumulate(widths, initial=0))


def _under_root(brackets: str) -> str:
    """CoreNLP calls the root ROOT."""
    if brackets.startswith(f"({ROOT} "):
        return "(ROOT" + brackets.removeprefix(f"({ROOT}")
    return brackets


def _sentence_objects(
    text: str, sentences: Sequence[Sentence | Tree], properties: Properties
) -> list[dict[str, Any]]:
    java = _java_offsets(text)
    # The white space round a token reaches to its neighbours, which may be in other sentences.
    places = [place for sentence in sentences for place in sentence.offsets or ()]
    earlier_ends = iter([0, *(end for _, end in places)])
    later_starts = iter([*(start for start, _ in places[1:]), len(text)])

    objects = []
    for index, sentence in enumerate(sentences):
        tokens = []
        for position, (start, end) in enumerate(sentence.offsets or ()):
            token = {
                "index": position + 1,
                "word": sentence.tokens[position],
                "originalText": text[start:end],
                "characterOffsetBegin": java[start],
                "characterOffsetEnd": java[end],
            }
            if properties.code_points:
                token["codepointOffsetBegin"] = start
                token["codepointOffsetEnd"] = end
            if sentence.tags:
                token["pos"] = sentence.tags[position]
            if isinstance(sentence, Tree) and sentence.lemmas:
                token["lemma"] = sentence.lemmas[position]
            token["before"] = text[next(earlier_ends) : start]
            token["after"] = text[end : next(later_starts)]
            tokens.append(token)
        answer: dict[str, Any] = {"index": index}
        if "parse" in properties.annotators:
            answer["parse"] = _under_root(str(sentence))
        if _is_too_long(sentence):
            answer |= {"fallback": True, "too_long": True}
        objects.append(answer | {"tokens": tokens})
    return objects


def _match_objects(text: str, trees: Sequence[Tree], pattern: TreePattern) -> list[dict[str, Any]]:
    """Return, for each sentence, its matches under the keys "0", "1" and so on."""
    java = _java_offsets(text)
    deadline = time.monotonic() + limits.MAX_TREGEX_SECONDS

    def node_object(node: TreeNode) -> dict[str, Any]:
        if time.monotonic() > deadline:
            raise _too_slow()
        start = node.start_char or 0
        end = node.end_char or 0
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
