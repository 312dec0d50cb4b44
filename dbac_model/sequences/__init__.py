"""One-dimensional sequences and the operators on them."""

from .complexity import berlekamp_massey, games_chan, linear_complexity
from .debruijn import (
    de_bruijn,
    de_bruijn_of_complexity,
    greatest_complexity_de_bruijn,
    half_de_bruijn,
    least_complexity_de_bruijn,
    shortened_de_bruijn,
)
from .operators import (
    antiderivative,
    derivative,
    equivalent,
    images,
    is_self_dual,
    least_shift,
    merge_or_split,
    period,
    preimages,
    shift,
    weight,
)

__all__ = [
    "antiderivative",
    "berlekamp_massey",
    "de_bruijn",
    "de_bruijn_of_complexity",
    "derivative",
    "equivalent",
    "games_chan",
    "greatest_complexity_de_bruijn",
    "half_de_bruijn",
    "images",
    "is_self_dual",
    "least_complexity_de_bruijn",
    "least_shift",
    "linear_complexity",
    "merge_or_split",
    "period",
    "preimages",
    "shift",
    "shortened_de_bruijn",
    "weight",
]
