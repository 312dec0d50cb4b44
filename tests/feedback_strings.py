"""A Hypothesis strategy for ``fsr2d:`` strings of small registers."""

from hypothesis import strategies as st

_SIZES = [(3, 2, 1), (3, 2, 2), (3, 2, 3), (2, 2, 3), (4, 3, 2), (5, 3, 1), (5, 3, 2), (1, 1, 4)]


def _expressions(names):
    """With few brackets, so that precedence matters."""
    leaves = st.sampled_from([*names, *names, "1", "2", "3", "0x5", str(2**70 + 1)])

    def grown(parts):
        binary = st.tuples(parts, st.sampled_from("+-*&|^"), parts).map("".join)
        counts = st.sampled_from([*names, "1", "2+1"])
        shifted = st.tuples(parts, st.sampled_from(["<<", ">>"]), counts).map("".join)
        unary = st.tuples(st.sampled_from("-~+"), parts).map("".join)
        return binary | unary | (binary | shifted).map("({})".format)

    return st.recursive(leaves, grown, max_leaves=6)


@st.composite
def feedback_strings(draw):
    """Half of them have a nonsingular cycle, which few random ones have."""
    n, k, span = draw(st.sampled_from(_SIZES))
    cycles = [f"c{i + 1}" for i in range(span)]
    shifts = [f"s{i + 1}" for i in range(span)]
    if draw(st.booleans()):
        cycle = draw(_expressions(cycles + shifts))
        shift = draw(_expressions(cycles + shifts))
    else:
        cycle = f"1+c1+({draw(_expressions(cycles[1:] or ['0']))})"
        shift = draw(
            _expressions(cycles + [f"(s{i}-s2)" for i in range(3, span + 1)]).filter(_safe)
        )
    return f"fsr2d:{n},{k}:{span}:{cycle},{shift}"


def _safe(text):
    """A difference of shifts may be negative, and so is no count."""
    return "<<(" not in text and ">>(" not in text
