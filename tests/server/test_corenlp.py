"""CoreNLP's protocol, with its real clients, and the guards round every route."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import quote_plus

import pytest
from nltk.parse.corenlp import CoreNLPParser

import chunkparse
from chunkparse.server import limits
from chunkparse.server.page import editing

TEXT = "The cook (my aunt) didn't leave. We 😀 paid €5."


def annotated(server, text, **properties):
    reply = server.ask("POST", "/", text, properties=json.dumps(properties))
    assert reply.status == 200, reply.text
    return reply.json["sentences"]


def words(sentences):
    return [" ".join(token["word"] for token in each["tokens"]) for each in sentences]


def test_nltks_client(server):
    client, model = CoreNLPParser(server.url, tagtype="pos"), chunkparse.load("english-fast")
    expected = [tree.to_nltk()[0] for tree in model.parse_text(TEXT)]
    trees = list(client.parse_text(TEXT))
    assert [tree.label() for tree in trees] == ["ROOT", "ROOT"]
    assert [tree[0] for tree in trees] == expected
    assert next(client.raw_parse("Rain fell. It did.")).leaves() == [
        "Rain",
        "fell",
        ".",
        "It",
        "did",
        ".",
    ]
    assert len(list(client.parse_sents([["We", "left"], ["Stop", "!"]]))) == 2
    assert list(client.tokenize("It's $5.")) == ["It", "'s", "$", "5", "."]
    assert client.tag(["We", "left", "U.S.-made,"])[:2] == [("We", "PRP"), ("left", "VBD")]


def test_stanzas_client(server):
    stanza = pytest.importorskip("stanza.server")
    client = stanza.CoreNLPClient(
        start_server=stanza.StartServer.DONT_START,
        endpoint=server.url,
        annotators=["tokenize", "ssplit", "pos", "parse"],
        output_format="json",
    )
    assert client.is_alive()
    first, _ = client.annotate(TEXT)["sentences"]
    assert first["parse"].startswith("(ROOT (S (NP") and first["tokens"][1]["pos"] == "NN"
    found = client.tregex("Dogs bark. We saw the old boat.", "NP < DT=article")["sentences"]
    assert found[0] == {}
    assert found[1]["0"]["match"] == "(NP (DT the) (JJ old) (NN boat))\n"
    assert (found[1]["0"]["spanString"], found[1]["0"]["sentIndex"]) == ("the old boat", 1)
    assert found[1]["0"]["namedNodes"][0]["article"]["characterOffsetBegin"] == 18
    with pytest.raises(stanza.AnnotationException, match="no annotator 'ner'"):
        client.annotate(TEXT, annotators=["tokenize", "ner"])
    with pytest.raises(stanza.AnnotationException, match="outputFormat 'serialized'"):
        client.annotate(TEXT, output_format="serialized")


def test_offsets_count_as_javas_and_the_text_can_be_rebuilt(server):
    text = f"  {TEXT}\n"
    tokens = [token for each in annotated(server, text) for token in each["tokens"]]
    java = text.encode("utf-16-le")
    for token in tokens:
        start, end = token["characterOffsetBegin"], token["characterOffsetEnd"]
        assert java[2 * start : 2 * end].decode("utf-16-le") == token["originalText"]
    assert tokens[0]["before"] + "".join(t["originalText"] + t["after"] for t in tokens) == text


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ({}, ["It 's late .", "We go on", "home"]),
        ({"ssplit.eolonly": True}, ["It 's late . We", "go on", "home"]),
        ({"ssplit.isOneSentence": "true"}, ["It 's late . We go on home"]),
        ({"ssplit.newlineIsSentenceBreak": "always"}, ["It 's late .", "We", "go on", "home"]),
        ({"ssplit.newlineIsSentenceBreak": "never"}, ["It 's late .", "We go on home"]),
        ({"tokenize.whitespace": "true"}, ["It's late .", "We go on", "home"]),
    ],
)
def test_the_properties_that_split(server, properties, expected):
    sentences = annotated(
        server, "It's late . We\ngo on\n\nhome", annotators="tokenize", **properties
    )
    assert words(sentences) == expected
    assert "parse" not in sentences[0] and "pos" not in sentences[0]["tokens"][0]


def test_bodies_as_curl_and_others_send_them(server):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    latin = {"Content-Type": "text/plain; charset=ISO-8859-1"}
    for body, headers, expected in [
        ("caf%C3%A9+shut", form, ["café shut"]),
        ("2+2 is 100%", form, ["2 + 2 is 100 %"]),
        ("café".encode("latin-1"), latin, ["café"]),
        ("", None, []),
    ]:
        reply = server.ask("POST", "/", body, headers, properties='{annotators: "tokenize"}')
        assert words(reply.json["sentences"]) == expected
    assert [server.ask("GET", f"/{p}").text for p in ("ping", "live", "ready")] == [
        "pong\n",
        "live\n",
        "ready\n",
    ]


@pytest.mark.parametrize(
    ("path", "body", "query", "status", "message"),
    [
        ("/", "a", {"properties": '{"parse.model": "my.model"}'}, 400, "names a file or a model"),
        ("/", "a", {"properties": '{"parse.kbest": 3}'}, 400, "'parse.kbest' is not supported"),
        ("/", "a", {"properties": '{"pipelineLanguage": "de"}'}, 400, "'de' is not supported"),
        ("/", "a", {"annotators": "depparse"}, 400, "no annotator 'depparse'"),
        ("/", "a", {"properties": "{" * 900}, 400, "properties cannot be read"),
        ("/", b"\xff", {}, 400, "Send it as UTF-8"),
        ("/", "a " * limits.MAX_TEXT, {}, 413, "limit of 100,000 characters"),
        ("/tregex", "a", {"pattern": "NP <"}, 400, "column 5 of the pattern"),
        ("/tregex", "a", {}, 400, "pattern is missing"),
        ("/semgrex", "a", {"pattern": "{}"}, 400, "no /semgrex"),
        ("/static/../app.py", "", {}, 404, "Not Found"),
    ],
    ids=range(11),
)
def test_what_it_cannot_do_is_refused_by_name(server, path, body, query, status, message):
    reply = server.ask("POST", path, body, **query)
    assert (reply.status, message in reply.text) == (status, True), reply.text
    assert reply.headers["content-type"].startswith("text/plain")


def test_lemmas_are_given_when_they_are_asked_for(server):
    (sentence,) = annotated(server, "The geese flew.", annotators="tokenize,ssplit,pos,lemma")
    assert [token["lemma"] for token in sentence["tokens"]] == ["the", "goose", "fly", "."]
    assert "lemma" not in annotated(server, "The geese flew.")[0]["tokens"][0]
    (found,) = server.ask("POST", "/tregex", "The geese flew.", pattern="NP << {lemma:goose}").json[
        "sentences"
    ]
    assert found["0"]["spanString"] == "The geese"


def test_what_changes_nothing_here_is_accepted(server):
    properties = {
        "tokenize.keepeol": "true",
        "pipelineLanguage": "default",
        "annotators": "tokenize",
    }
    (sentence,) = server.ask("POST", "/", "Fog came.", props=json.dumps(properties)).json[
        "sentences"
    ]
    assert (words([sentence]), "parse" in sentence) == (["Fog came ."], False)
    (found,) = server.ask("POST", "/tregex", "Fog came.", pattern="NP", filter="True").json[
        "sentences"
    ]
    assert found["0"]["spanString"] == "Fog"


def test_the_language_is_the_models(site, paper):
    replace(paper, language="fr").save("fr.model")
    replace(paper, language=None).save("unknown.model")
    asked = ("fr", "French", "default", "en")
    for model, expected in ("fr.model", [200, 200, 200, 400]), ("unknown.model", [200] * 4):
        site.start(model=model)
        replies = [site.ask("POST", "/", "Oui.", pipelineLanguage=name) for name in asked]
        assert [reply.status for reply in replies] == expected
        assert site.settled()["sample"].startswith("Le ") == (model == "fr.model")


def test_a_forms_text_is_counted_after_decoding(server):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    for length, status in (limits.MAX_TEXT, 200), (limits.MAX_TEXT + 1, 413):
        body = quote_plus(("船" * 999 + " ") * 100 + "船" * (length - 100_000))
        assert server.ask("POST", "/", body, form, annotators="tokenize").status == status
    assert server.ask("POST", "/", "caf%E9", form).status == 400


def test_a_sentence_that_is_too_long_is_marked(server):
    text = "Fog came.\n" + "fog " * 5001
    short, long = annotated(server, text, **{"ssplit.eolonly": True})
    assert ("too_long" in short, long["too_long"], long["fallback"]) == (False, True, True)
    reply = server.ask("POST", "/tregex", text, pattern="VP", **{"ssplit.eolonly": True})
    assert reply.json["too_long"] == [1]


def test_it_also_listens_on_the_loopback_of_ipv6(server):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")
    with closing(HTTPConnection("::1", server.port, timeout=60)) as connection:
        connection.request("GET", "/live")
        assert connection.getresponse().read() == b"live\n"


def test_a_large_body_is_refused_before_it_is_sent(server):
    for path in ("/", "/api/files"):
        assert server.ask("POST", path, None, {"Content-Length": str(10**10)}).status == 413


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example:80"},
        {"Host": "other.example@localhost"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_no_other_site_is_answered(server, headers):
    paths = [
        ("GET", "/api/status"),
        ("POST", "/"),
        ("GET", "/download/trees.mrg"),
        ("GET", "/live"),
    ]
    paths += [("POST", f"/api/editor{route.path}") for route in editing.ROUTES]
    paths += [("POST", "/api/columns"), ("DELETE", "/api/notes"), ("POST", "/download/draft.mrg")]
    for method, path in paths:
        reply = server.ask(method, path, "", headers)
        assert (reply.status, reply.headers["access-control-allow-origin"]) == (403, None)
    own = {"Host": f"localhost:{server.port}", "Origin": f"http://localhost:{server.port}"}
    assert server.ask("GET", "/api/status", None, own).status == 200


def test_a_header_that_never_ends_is_refused(server):
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connection:
        connection.sendall(b"GET /ping HTTP/1.1\r\nHost: localhost\r\nCookie: " + b"a" * 20_000)
        assert connection.recv(100).startswith(b"HTTP/1.1 400")


def test_each_of_many_clients_gets_its_own_trees(server):
    texts = [f"We sold {number} boats. " * (1 + 400 * (number == 3)) for number in range(60)]
    with ThreadPoolExecutor(8) as clients:
        answers = list(clients.map(lambda text: annotated(server, text), texts))
    for number, sentences in enumerate(answers):
        assert words(sentences) == [f"We sold {number} boats ."] * texts[number].count(".")
        assert f"(CD {number})" in sentences[-1]["parse"]


def test_a_port_in_use_and_a_missing_file_are_told(cli, paper_file):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert (result.status, "is in use" in result.err, "--port" in result.err) == (1, True, True)
    result = cli("serve", "absent.txt", "--port", 0, "--no-browser", "-m", paper_file)
    assert (result.status, "no such file" in result.err) == (1, True)
