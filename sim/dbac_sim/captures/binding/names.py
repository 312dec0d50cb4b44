"""What a signal's name says: its role, and the interface that it belongs to."""

import re
from typing import NamedTuple

_ROLES = {
    "data": "t?data|dat|dout",
    "valid": "t?valid|t?vld|dv",
    "ready": "t?ready|t?rdy",
    "last": "t?last|eop",
    "clock": "[aphs]?(clk|clock)",
    "reset": "[aphs]?(rst|reset)",
    "reset_n": "[aphs]?(rst|reset)(n|b|ni)|n(rst|reset)",
}
_LOW = ("n", "b", "l", "ni")  # as in rst_n
_FILLERS = ("payload", "bits", "io")


class Name(NamedTuple):
    """``tb.o_rx_tvalid2`` is the valid of the interface (rx, 2) in the scope tb, outwards."""

    scope: str
    leaf: str
    role: str | None
    interface: tuple[str, ...]
    direction: str

    def is_within(self, other: "Name") -> bool:
        """Whether it lies in the other's scope, at any depth."""
        return not other.scope or f"{self.scope}.".startswith(f"{other.scope}.")

    @classmethod
    def of(cls, full: str) -> "Name":
        scope, _, leaf = re.sub(r"\[\d+\]$", "", full).rpartition(".")
        leaf = re.split("[/|]", leaf)[-1]  # an on-chip analyser has no scopes, only long names
        words = re.findall("[a-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", leaf).lower())
        direction = ""
        has_direction = len(words) > 1 and "__" not in leaf  # o__ready belongs to the stream o
        if has_direction and words[-1] in ("i", "o", "in", "out"):
            direction = words.pop()[0]
        elif has_direction and words[0] in ("i", "o"):
            direction = words.pop(0)
        # The last word with a role counts: data_valid is a valid.
        for at in reversed(range(len(words))):
            role = _role(words[at])
            if not role:
                continue
            others = words[:at] + words[at + 1 :]
            if role == "reset" and any(word in _LOW for word in others):
                role = "reset_n"
                others = [word for word in others if word not in _LOW]
            interface = [word for word in others if word not in _FILLERS and _role(word) != "data"]
            return cls(scope, leaf, role, tuple(interface), direction)
        if words[-1:] == ["payload"]:
            return cls(scope, leaf, "data", tuple(words[:-1]), direction)
        return cls(scope, leaf, None, tuple(words), direction)


def _role(word: str) -> str | None:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, word)), None)
