"""What `explain` says of a node: the rule that made it, and at which step."""

from collections.abc import Sequence

from chunkparse.engines.nvn.rules import COORDINATION, WORD, Constituent
from chunkparse.trees.explanation import Reason
from chunkparse.trees.roles import ROLES
from chunkparse.trees.tree import Tree

_STEPS = {
    "1": "simple category assignment",
    "2": "achieving larger SC and AC",
    "3a": "tag disambiguation within a maximum projection",
    "3b": "analysis of a maximum projection",
    "4a": "a predicate that is no verb",
    "4b": "VC or SC absorbs AC",
    "4c": "object clause and NP internal",
    "4d": "generating U",
}


def reason(node: Constituent, tree: Tree, kinds: Sequence[str]) -> Reason:
    """`kinds` holds each token's word class after step 1."""
    if node.rule == WORD:
        summary = f"tag {tree.tags[node.head]}, class {kinds[node.head]} → {node.category}"
    else:
        name = node.rule if node.rule == COORDINATION else f"rule {node.rule}"
        summary = f"{name}: {' '.join(child.category for child in node.children)} → {node.category}"
    evidence = [f"step {node.step}: {_STEPS[node.step]}", *filter(None, [node.why])]
    role = _role(node, tree)
    if role:
        evidence.append(f"the sentence's {role}")
    facts = {"rule": node.rule, "step": node.step, "cause": node.why or None, "role": role}
    return Reason(summary, tuple(evidence), facts)


def _role(node: Constituent, tree: Tree) -> str | None:
    for role in ROLES:
        chunk = (tree.details or {})[role]
        placed = chunk and (chunk["start"], chunk["end"]) == (node.start, node.end)
        if placed and node.category == ("VC" if role == "predicate" else "SC"):
            return role
    return None
