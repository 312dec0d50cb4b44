"""The layout of Verilog's statements and modules. A piece of text is a list of lines."""

import textwrap
from collections.abc import Iterable

from .scope import literal

Lines = list[str]

_COLUMNS = 100
_LOOP_TURNS = 4096  # Quartus refuses a loop of over 5,000


def indented(lines: Iterable[str]) -> Lines:
    return [f"  {line}" for line in lines]


def block(opening: str, lines: Iterable[str]) -> Lines:
    return [f"{opening} begin", *indented(lines), "end"]


def if_statement(condition: str, one: Lines, zero: Lines) -> Lines:
    """Either branch may be empty.

    >>> print(*if_statement("a", ["x <= 1;"], if_statement("b", [], ["x <= 0;"])), sep="\\n")
    if (a) begin
      x <= 1;
    end else if (!(b)) begin
      x <= 0;
    end
    """
    if not one and not zero:
        return []
    if not one:
        return block(f"if (!({condition}))", zero)
    if not zero:
        return block(f"if ({condition})", one)
    first = [f"if ({condition}) begin", *indented(one)]
    if _is_one_if(zero):
        return [*first, f"end else {zero[0]}", *zero[1:]]
    return [*first, *block("end else", zero)]


def _is_one_if(lines: Lines) -> bool:
    # A line that is indented, or whose first word is "end", begins no statement at this level.
    openings = [line for line in lines if line.partition(" ")[0] not in ("", "end")]
    return len(openings) == 1 and openings[0].startswith("if ")


def zeroing(memory: str, width: int, depth: int, i: str) -> Lines:
    """The statement that clears a memory, with the integer ``i`` for its address."""
    loops = []
    for start in range(0, depth, _LOOP_TURNS):
        stop = min(start + _LOOP_TURNS, depth)
        loop = f"for ({i} = {start}; {i} < {stop}; {i} = {i} + 1)"
        loops.append(f"{loop} {memory}[{i}] = {literal(0, width)};")
    if len(loops) == 1:
        return [f"initial {loops[0]}"]
    return block("initial", loops)


def port_list(opening: str, items: Iterable[str]) -> Lines:
    """The head of a module, or an instance: an item a line, in brackets."""
    listed = ",\n".join(indented(items)).split("\n")
    return [f"{opening} (", *listed, ");"]


def module(name: str, ports: Iterable[str], sections: Iterable[Lines]) -> str:
    """A whole module, with a blank line between those sections that are not empty."""
    body: Lines = []
    for section in sections:
        if body and section:
            body.append("")
        body += indented(section)
    lines = [*port_list(f"module {name}", ports), *body, "endmodule"]
    return "".join(f"{_wrapped(line)}\n" for line in lines)


def _wrapped(line: str) -> str:
    if len(line) <= _COLUMNS:
        return line
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    return textwrap.fill(
        line, _COLUMNS, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
