import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.segmenting.tokeniser import tokenize


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("It cost $1,200.50, or 3%.", "It cost $ 1,200.50 , or 3 % ."),
        ("I can't; they won’t've, cannot", "I ca n't ; they wo n’t 've , can not"),
        ("the dogs' and Ann's well-known AT&T", "the dogs ' and Ann 's well-known AT&T"),
        ("Mr. J. Poe of U.S.-based Acme Inc., No. 5", "Mr. J. Poe of U.S.-based Acme Inc. , No. 5"),
        ("“Wait—no…” (really)", "“ Wait — no … ” ( really )"),
        ("See https://a.example/x_(y)?z=1, now.", "See https://a.example/x_(y)?z=1 , now ."),
        ("Write to a.b+c@d.example.", "Write to a.b+c@d.example ."),
        ("Fine👍🏽👨‍👩‍👧 :-) #tag", "Fine 👍🏽 👨‍👩‍👧 :-) #tag"),
        ("I cannot go 🇳🇱🇧🇪", "I can not go 🇳🇱 🇧🇪"),
        ("\x1b[1;32mDr. Lee\x1b[0m\x1b[K won", "Dr. Lee won"),
        ("the U.K.'s and Acme Ltd.’s Ph.D.", "the U.K. 's and Acme Ltd. ’s Ph.D."),
        ("2. Add 3 oz. of E. coli for Kr. 20.", "2. Add 3 oz. of E. coli for Kr. 20 ."),
        ("ask prof. hale or mrs. poe", "ask prof. hale or mrs. poe"),
        ("Mr.Poe saw fig.2 and a.py", "Mr. Poe saw fig.2 and a.py"),
        ("**so** good:) <3 ^_^", "** so ** good :) <3 ^_^"),
        ("_so_ _very good_, __init__ a_b", "so very good , __init__ a_b"),
        ("I dont know, Im sure thats it", "I do nt know , I m sure that s it"),
        ("We cant go and they wont. DOESNT", "We ca nt go and they wo nt . DOES NT"),
        ("its very noisy, and its a pity", "it s very noisy , and it s a pity"),
        ("its very nature, its good name", "its very nature , its good name"),
        ("Ill go, as is his wont; he is ill", "I ll go , as is his wont ; he is ill"),
        ("well known cant lets go of an ID by IM", "well known cant lets go of an ID by IM"),
        ("don´t, I`m and Ann´s", "do n´t , I `m and Ann ´s"),
        ("He didn 't, it isn' t, we ' re", "He did n't , it is n't , we 're"),
        ("Is it 's' or the letter 't'", "Is it ' s ' or the letter ' t '"),
        (".@harbour paid ３．５", ". @harbour paid ３．５"),
        ("_Mr._ Poe _didn't_ (_Go!_) _id x_ ___", "Mr. Poe did n't ( Go ! ) _id x ___"),
        ("\u202aThe boat\u202c\u200e, No. \u200f5 \u2066", "The boat , No. 5"),
        ("'Twas he'd lov'd; Ann'd go, 'tis so", "'T was he 'd lov'd ; Ann 'd go , 't is so"),
        ("met <name> in <PLACE_2>, if a < b", "met <name> in <PLACE_2> , if a < b"),
        (r"Open D:\My\a.doc, \\box\pub or ..\up.", r"Open D:\My\a.doc , \\box\pub or ..\up ."),
        ("See /etc/hosts, ./run (~/x/) and /tmp.", "See /etc/hosts , ./run ( ~/x/ ) and /tmp ."),
        ("tea and/or milk /s 3 / 4", "tea and/or milk / s 3 / 4"),
        ("Use --dry-run, -rf, --out=a.txt or -j.", "Use --dry-run , -rf , --out=a.txt or -j ."),
        ("he left --and then -well", "he left -- and then - well"),
        ("a != b, c >= d && e -> f", "a != b , c >= d && e -> f"),
        ("*.tar.gz, .env, ASP.NET, F# or $PATH", "*.tar.gz , .env , ASP.NET , F# or $PATH"),
        ("Call Log.Write(), std::sort or f(x)", "Call Log.Write() , std::sort or f ( x )"),
        ("I went .people came", "I went . people came"),
        (
            "$5 or $6, $5-$7, 5$ or 6$, $$ and $$",
            "$ 5 or $ 6 , $ 5 - $ 7 , 5 $ or 6 $ , $ $ and $ $",
        ),
        ("non-U.K. boats", "non-U.K. boats"),
        ("at 10:30 on 1/2 -- then... cafe\u0301", "at 10:30 on 1/2 -- then ... cafe\u0301"),
    ],
)
def test_tokens(text, tokens):
    assert tokenize(text) == tuple(tokens.split())


@given(st.text(st.sampled_from("a.'’ -1U$") | st.characters(categories=["L", "N", "P", "S", "M"])))
def test_tokens_hold_all_the_text(text):
    text = text.replace("_", "")  # those may mark italics
    assert "".join(tokenize(text)).replace(" ", "") == "".join(text.split())


@pytest.mark.parametrize(
    ("broken", "tokens"),
    [
        ("har-\nbour", "harbour"),
        ("un-\r\n   der-\nstands", "understands"),
        ("HAR-\nBOUR's", "HARBOUR 's"),
        ("zorb\u00ad\nling", "zorbling"),
        ("ef-\nﬁcient", "efﬁcient"),
        ("glimmer-\nglorp", "glimmerglorp"),
        ("pota-\nto", "potato"),
        ("long-\nterm", "long-term"),
        ("salt-\nstained", "salt-stained"),
        ("up-\nto-date", "up-to-date"),
        ("anti-\nDutch", "anti-Dutch"),
        ("1914-\n18", "1914-18"),
        ("pre-\nand post-war", "pre - and post-war"),
        ("yes-\nI do", "yes - I do"),
        ("one-\n\ntwo", "one - two"),
    ],
)
def test_words_broken_at_a_line_end(broken, tokens):
    assert tokenize(broken) == tuple(tokens.split())


@pytest.mark.parametrize(
    "formula", ["$x$", "$2n + 1$", r"$\sum_i a_i. b!$", "$$ e = mc^2 $$", r"\(a, b\)", "$k$-means"]
)
def test_a_formula_is_one_token_beside_prices(formula):
    expected = ("For", "$", "3", "take", formula, ",", "not", "$", "4", ".")
    assert tokenize(f"For $3 take {formula}, not $4.") == expected


def test_a_penn_bracket_is_one_token():
    assert tokenize("cook -LRB- aunt -RRB-") == ("cook", "-LRB-", "aunt", "-RRB-")
