"""The parser of feedback expressions such as ``x1+x2*(x3+1)``. Nothing is ever evaluated.

Each rule of the grammar is a function, which takes its tokens off the front of a queue::

    sum      product, or several with + or ^ between
    product  atom, or several with * or & between
    atom     a cell, 0, 1, or a sum in parentheses
"""

import re
from collections import deque

from .. import limits
from ..errors import DbacError
from .feedback import Feedback

_TOKEN = re.compile(r"x[0-9]{1,9}|[0-9]+|\S")
_SYNTAX = "use x1, x2 ..., 0, 1, + or ^ for XOR, * or & for AND, and parentheses"


def parse_feedback(text: str) -> Feedback:
    """Read an expression in x1, x2 ..., with ``+`` or ``^`` for XOR and ``*`` or ``&`` for AND."""
    tokens = deque(_TOKEN.findall(text.lower()))
    tree = _sum(tokens, 0)
    if tokens:
        raise DbacError(f"unexpected {tokens[0][:20]!r} in the feedback; {_SYNTAX}")
    return tree


def _sum(tokens: deque[str], depth: int) -> Feedback:
    if depth > limits.NESTING:
        raise DbacError(f"the feedback nests more than {limits.NESTING} parentheses; flatten it")
    products = [_product(tokens, depth)]
    while _take(tokens, "+", "^"):
        products.append(_product(tokens, depth))
    return Feedback("+", tuple(products))


def _product(tokens: deque[str], depth: int) -> int | Feedback:
    atoms = [_atom(tokens, depth)]
    while _take(tokens, "*", "&"):
        atoms.append(_atom(tokens, depth))
    return atoms[0] if len(atoms) == 1 else Feedback("*", tuple(atoms))


def _atom(tokens: deque[str], depth: int) -> int | Feedback:
    if not tokens:
        raise DbacError(f"the feedback ends where a cell or a constant should follow; {_SYNTAX}")
    token = tokens.popleft()
    if token in ("0", "1"):
        return Feedback("*" if token == "1" else "+")
    if token.startswith("x") and len(token) > 1:
        return int(token[1:])
    if token != "(":
        raise DbacError(f"unexpected {token[:20]!r} in the feedback; {_SYNTAX}")
    inner = _sum(tokens, depth + 1)
    if not _take(tokens, ")"):
        raise DbacError("a parenthesis in the feedback is not closed")
    return inner


def _take(tokens: deque[str], *wanted: str) -> bool:
    """Whether the next token was one of these. If so, it is gone."""
    if tokens and tokens[0] in wanted:
        tokens.popleft()
        return True
    return False
