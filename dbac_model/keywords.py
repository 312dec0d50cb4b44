"""One keyword for the subject of every public call, beside the names that each was released with.

A design, such as a code or a register, is ``design``. A component is ``hardware``.
"""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def also_takes(
    keyword: str, *, for_parameter: str
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Let a function take one of its parameters by a second keyword.

    >>> @also_takes("design", for_parameter="code")
    ... def size(code):
    ...     return len(code)
    >>> size("0011"), size(code="0011"), size(design="0011")
    (4, 4, 4)
    """

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        @functools.wraps(function)
        def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
            if keyword in keywords:
                if for_parameter in keywords:
                    raise TypeError(f"give {keyword} or {for_parameter}, but not both")
                keywords[for_parameter] = keywords.pop(keyword)
            return function(*arguments, **keywords)

        return call

    return decorate
