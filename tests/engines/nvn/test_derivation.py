import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.nvn.categories import CATEGORY
from chunkparse.engines.nvn.derivation import derive
from chunkparse.engines.nvn.rules import RULES
from chunkparse.trees.roles import ROLES


def roles(tree):
    chunks = (tree.details[role] for role in ROLES)
    return "|".join(chunk["text"].replace(" ", "") if chunk else "" for chunk in chunks)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("猫吃鱼。", "猫|吃|鱼"),
        ("他买的书很贵。", "他买的书|贵|"),
        ("我能去海边。", "我|去|海边"),
        ("下雨了。", "|下雨|"),
        ("城市的发展引起了大家的关注。", "城市的发展|引起|大家的关注"),
        ("种植茶叶的农民得到了帮助。", "种植茶叶的农民|得到|帮助"),
        ("老师和学生都喜欢音乐。", "老师和学生|喜欢|音乐"),
        ("他一直和朋友讨论问题。", "他|讨论|问题"),
        ("公司对产品设计非常重视。", "公司|重视|"),
        ("在客人离开之后，厨师打扫了厨房。", "厨师|打扫|厨房"),
        ("虽然下雨，我们还是去了公园。", "我们|去|公园"),
        ("2020年，工厂生产了三千辆汽车。", "工厂|生产|三千辆汽车"),
        ("我认为他是好人。", "我|认为|他是好人"),
        ("他说，船到了，客人走了。", "他|说|船到了，客人走了"),
        ("学习外语是我的爱好。", "学习外语|是|我的爱好"),
        ("《谁吃了鱼》是一本小说。", "《谁吃了鱼》|是|一本小说"),
        ("这座桥的长度为1,250米。", "这座桥的长度|为|1,250米"),
        ("“他来了。”", "他|来|"),
        ("妈妈做饭，爸爸洗衣服。", "妈妈|做饭|"),
    ],
)
def test_the_subject_predicate_and_object(nvn, text, expected):
    tree = nvn.parse(text)
    assert (roles(tree), tree.fallback) == (expected, False)


def test_the_main_clause_of_a_chain_is_a_recipe_key(nvn):
    text = "他打开窗户，看见了大海，客人离开了。"
    first = chunkparse.train(recipe="nvn", settings={"main_clause": "first"})
    assert (roles(nvn.parse(text)), roles(first.parse(text))) == ("他|看见|大海", "他|打开|窗户")


@pytest.mark.parametrize(
    ("tagged", "rules"),
    [
        ("很/d 新/a 书/n 到达/v", "1 6 15"),
        ("看/v 历史/n 书/n", "2 16"),
        ("等待/v 他/r 的/uj 离开/v", "3 4"),
        ("他/r 分析/v 并/c 解决/v 问题/n", "5 14"),
        ("他/r 从/p 上海/ns 出发/v 了/ul", "7 8 9"),
        ("他/r 喜欢/v 看/v 书/n", "10"),
        ("我/r 知道/v 他/r 离开/v", "11"),
        ("我/r 知道/v 他/r 看/v 书/n", "12"),
        ("书/n 很/d 新/a", "13"),
        ("书/n 和/c 笔/n 丢失/v", "coordination"),
        ("出发/v", "drop"),
        ("面积/n 五/m 亩/m", "realize"),
    ],
)
def test_each_rule_is_used(nvn, tagged, rules):
    tree = nvn.parse([tuple(item.split("/")) for item in tagged.split()])
    assert set(rules.split()) <= set(tree.details["rules"])


def test_the_derivation_of_a_de_construction_and_its_heads(nvn):
    tree = nvn.parse([("他", "r"), ("买", "v"), ("的", "uj"), ("书", "n"), ("丢失", "v")])
    assert str(tree) == (
        "(TOP (U (SC (SC (SC (SC (r 他)) (VC (v 买))) (SC (AC (uj 的)))) (SC (n 书))) "
        "(VC (v 丢失))))"
    )
    assert tree.details["rules"][:4] == ["15", "2", "2", "11"]
    assert [phrase.head for phrase in tree.phrases()[:2]] == ["丢失", "书"]


WORDS = st.sampled_from([*CATEGORY, "noun", "verb", "de"]).map(lambda kind: ("字", kind))
MARKS = st.sampled_from("（）“”《》").map(lambda mark: (mark, "punctuation"))


@settings(max_examples=1500)
@given(st.lists(st.one_of(WORDS, WORDS, WORDS, MARKS), min_size=1, max_size=25), st.booleans())
def test_every_node_is_made_by_its_rule_and_no_word_is_lost(nvn, words, chain):
    tokens, kinds = zip(*words, strict=True)
    derivation = derive(tokens, kinds, nvn.engine.patterns, chain)
    nodes = list(derivation.root.descend()) if derivation.root else []
    leaves = [node.head for node in nodes if node.rule == "word"]
    assert leaves == [at for at, kind in enumerate(kinds) if CATEGORY[kind] != "U"]
    for node in nodes:
        below = tuple(child.category for child in node.children)
        if node.rule == "word":
            assert node.category == CATEGORY[kinds[node.head]]
        elif node.rule == "coordination":
            assert below in ((node.category, "AC", node.category), ("U", "U"))
        else:
            assert RULES[node.rule] == (below, node.category)
        edges = [node.start, *(e for c in node.children for e in (c.start, c.end)), node.end]
        assert edges == sorted(edges)
        assert node.start <= node.head < node.end
    assert derivation.main or not any(CATEGORY[kind] == "VC" for kind in kinds)
    if derivation.main:
        assert derivation.root.category == "U"
        edges = [edge for role in ROLES for edge in getattr(derivation.main, role) or ()]
        assert edges == sorted(edges)


@pytest.mark.parametrize(
    "unit", ["书", "的", "（", "看", "在", "猫 吃 鱼 ，", "猫 的", "猫 和", "（ 猫", "说 他", "很"]
)
def test_a_long_sentence_needs_no_stack(nvn, unit):
    tokens = (unit.split() * 2000)[:2000] + ["）"] * 1000
    assert str(nvn.parse(tokens)).count("）") == 1000


@pytest.mark.parametrize("text", ["书", "。！？", "Just some English.", "Привет, мир", "👍🏽"])
def test_a_sentence_without_a_predicate_is_a_fallback(nvn, text):
    tree = nvn.parse(text)
    assert (roles(tree), tree.fallback) == ("||", True)
    assert "".join(tree.tokens) == text.replace(" ", "")


def test_chunks_are_the_three_roles(nvn):
    chunks = nvn.chunk("我的猫吃了鱼。").phrases()
    assert [(chunk.label, chunk.head) for chunk in chunks] == [
        ("SUBJECT", "猫"),
        ("PREDICATE", "吃"),
        ("OBJECT", "鱼"),
    ]


def test_explain_lists_the_rules(cli, nvn_file):
    out = cli("explain", "-m", nvn_file, stdin="我们等待他的离开。").out
    for line in "rule 14: SC VC SC → U", "rule 3: VC → SC", "pattern de ", "the sentence's object":
        assert line in out
