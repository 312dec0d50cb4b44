"""Picking the signals of one interface: the data, and what goes with it by name."""

import re
from collections.abc import Mapping

from dbac_model import DbacError

from ..readers.waves import Waves
from ..reading import ROLES, flag
from .names import Name
from .wires import Wire, Wires, listing, only, outermost

# The data's name, from the likeliest on.
_DATA = (
    "m_axis_tdata",
    "t?data",
    r".*_t?data(_o|\d+)?",
    ".*(dat|dout).*",
    "(o|out|output|source)_+payload",
    ".*payload",
)
_OTHER_DATA = (
    "q|out|o|prbs|lfsr",
    r"(.*_)?(lfsr|prbs\d*|rand|random|rnd)(_(out|o|q|reg|state|bit))?",
)
_WHOLE_DESIGN = {"sys", "main", "global", "core", "top", "tb", "axi", "axis", "scope"}
_WHOLE_DESIGN |= {"m", "s", "sync", "async", "user", "ext", "p", "h"}


class Interface:
    """``wires`` has a wire for each role that was found, and ``guessed`` those not named.

    ``given`` names signals by role; "none" says that one was not recorded.
    """

    def __init__(self, waves: Waves, given: Mapping[str, str | None]) -> None:
        self.waves = waves
        self._wires = Wires(waves.signals)
        self._names = {text: wire.name for text, wire in self._wires.all.items()}
        self.wires: dict[str, Wire] = {}
        self.guessed: list[str] = []
        self._given = {role for role, text in given.items() if text}
        for role in ROLES:
            text = given.get(role)
            if text and (text != "none" or role == "data"):
                self._take(role, self._wires.named(role, text))
                continue
            # A flag for either polarity settles the reset.
            settling = {"reset", "reset_n"} if role.startswith("reset") else {role}
            wire = None if settling & self._given else self._guess(role)
            if wire:
                self.wires[role] = wire
                self.guessed.append(role)
        target = self._target(self._name("seek")) if "seek" in self.wires else None
        if target:
            self.wires.setdefault("target", target)

    def _name(self, role: str) -> Name:
        return self.wires[role].name

    def _take(self, role: str, wire: Wire) -> None:
        if role == "seek" and len(wire.bits) > 1:
            if "," not in wire.text:
                raise DbacError(f"--seek is one bit, or that and its payload, as in go,{wire.text}")
            strobe, payload = wire.text.split(",", 1)
            self.wires["target"] = Wire(payload, wire.bits[1:], ())
            wire = Wire(strobe, wire.bits[:1], ())
        if role != "data" and len(wire.bits) != 1:
            raise DbacError(f"{flag(role)} must be one bit, but {wire.text} has {len(wire.bits)}")
        self.wires[role] = wire

    def _with_role(self, role: str | None) -> list[Wire]:
        """The seek port is a stream too, but never the one that is checked."""
        return [
            wire
            for text, wire in self._wires.all.items()
            if self._names[text].role == role
            and "seek" not in self._names[text].interface
            and (role in ("data", None) or len(wire.bits) == 1)
        ]

    def _is_data(self, wire: Wire) -> bool:
        return not set(wire.nets).isdisjoint(self.wires["data"].nets)

    def free_bits(self) -> list[Wire]:
        """The signals of one bit that have no role yet, beside the data or in a scope round it."""
        taken = {net for wire in self.wires.values() for net in wire.nets}
        free: dict[object, Wire] = {}
        for wire in sorted(self._wires.all.values(), key=lambda wire: wire.text.count(".")):
            is_near = self._name("data").is_within(wire.name) or wire.name.is_within(
                self._name("data")
            )
            if len(wire.bits) == 1 and is_near and wire.nets[0] not in taken:
                free.setdefault(wire.nets[0], wire)
        return list(free.values())

    def _guess(self, role: str) -> Wire | None:
        if role == "data":
            return self._data()
        if role == "clock":
            return self._clock()
        if role == "seek":
            return self._seek()
        return self._reset(role) if role.startswith("reset") else self._handshake(role)

    def _data(self) -> Wire:
        others = self._with_role(None)
        for wires, patterns in (self._with_role("data"), _DATA), (others, _OTHER_DATA):
            for pattern in patterns:
                fitting = [x for x in wires if re.fullmatch(pattern, x.name.leaf, re.IGNORECASE)]
                if found := only("data", fitting):
                    return found
        if self.waves.is_table and len(others) == 1:
            return others[0]
        raise self._wires.lacking("data", "found no data signal")

    def _clock(self) -> Wire | None:
        clocks = [
            x for x in self._with_role("clock") if x.bits[0].signal.net not in self.waves.still
        ]
        clocks = [x for x in clocks if not {"en", "enable", "n"} & set(x.name.interface)]
        data = self._name("data")
        near = [x for x in clocks if x.name.scope == data.scope]
        for wires in near, clocks:
            own = [x for x in wires if x.name.interface and x.name.interface == data.interface]
            plain = [x for x in wires if not x.name.interface]
            usual = [x for x in plain if x.name.leaf == "clk"]
            if found := only("clock", own or usual or plain or wires):
                return found
        if self.waves.is_table:
            return None
        raise self._wires.lacking("clock", "found no clock signal")

    def _handshake(self, role: str) -> Wire | None:
        data = self._name("data")
        # Once valid is known, it says best which interface this is.
        leader = self._name("valid") if "valid" in self.wires else data
        leader = leader if leader.role in ("valid", "data") else data
        wires = [x for x in self._with_role(role) if not self._is_data(x)]
        same = [x for x in wires if x.name.interface == leader.interface and leader.role]
        # Another instance has its own handshake, under the same names.
        same = [x for x in same if leader.is_within(x.name) or x.name.is_within(leader)]
        near = [x for x in same if x.name.scope == leader.scope]
        if same and (near or leader.interface):
            return only(role, self._facing(role, near or same, leader))
        if role != "valid" and "valid" in self.wires and leader.role:
            return None
        # The data's name leads nowhere. Take what no other data claims, or the only one.
        beside = [x for x in wires if x.name.scope == data.scope]
        if beside or data.role:
            wires = beside
        free = [x for x in wires if not self._claimed(x.name)]
        if free or data.role:
            return only(role, free) if role != "last" or len(outermost(free)) == 1 else None
        return only(role, wires) if role == "valid" else None

    def _facing(self, role: str, wires: list[Wire], leader: Name) -> list[Wire]:
        """Beside o_data stand o_valid and i_ready, while i_valid and o_ready go with i_data."""
        if not leader.direction:
            return [x for x in wires if not x.name.direction] or wires
        wanted = leader.direction if role != "ready" else {"i": "o", "o": "i"}[leader.direction]
        right = [x for x in wires if x.name.direction in (wanted, "")]
        if right:
            return right
        for rival in self._with_role("data"):
            is_twin = (rival.name.scope, rival.name.interface) == (leader.scope, leader.interface)
            if is_twin and rival.name.direction not in (leader.direction, ""):
                return []
        return wires

    def _claimed(self, name: Name) -> bool:
        mine = set(self.wires["data"].nets)
        return any(
            x.name.scope == name.scope
            and x.name.interface == name.interface
            and not mine & set(x.nets)
            for x in self._with_role("data")
        )

    def _reset(self, role: str) -> Wire | None:
        """That of the interface, of its clock, or of the whole design; not that of another part."""
        data = self._name("data")
        wires = [x for x in self._nearest_resets() if x.name.role == role]
        clock = self._name("clock").interface if "clock" in self.wires else ()
        for interface in data.interface, (), clock:
            for wire in wires:
                if wire.name.interface == interface:
                    return wire
        return next((x for x in wires if set(x.name.interface) <= _WHOLE_DESIGN), None)

    def _nearest_resets(self) -> list[Wire]:
        """Those beside the data, or else in the nearest scope round it."""
        data, wires = self._name("data"), self._with_role("reset") + self._with_role("reset_n")
        scopes = [x.name.scope for x in wires if data.is_within(x.name)]
        return [x for x in wires if x.name.scope == max(scopes, key=len, default=None)]

    def stray_resets(self) -> str:
        """What looks like a reset, if none was taken or named."""
        settled = {"reset", "reset_n"} & {*self.wires, *self._given}
        wires = self._nearest_resets()
        return listing(wires) if wires and not settled else ""

    def other_streams(self) -> str:
        """Data as wide that was passed over: no deeper in the design, or in another instance."""
        data = self.wires["data"]

        def is_rival(x: Wire) -> bool:
            twin = x.name.leaf == data.name.leaf and not x.name.is_within(data.name)
            return twin or x.text.count(".") <= data.text.count(".")

        wires = (x for x in self._with_role("data") if len(x.bits) == len(data.bits))
        rivals = [x for x in wires if x.nets != data.nets and is_rival(x)]
        return listing(rivals) if rivals and "data" in self.guessed else ""

    def _seek(self) -> Wire | None:
        scope = self._name("data").scope
        for text, name in self._names.items():
            strobe = name.role in ("valid", None) and len(self._wires.all[text].bits) == 1
            if strobe and name.scope == scope and name.interface == ("seek",):
                return self._wires.all[text]
        return None

    def _target(self, strobe: Name) -> Wire | None:
        for text, name in self._names.items():
            payload = name.role == "data" or (name.role is None and "payload" in name.interface)
            words = tuple(word for word in name.interface if word != "payload")
            if payload and (name.scope, words) == (strobe.scope, strobe.interface) and words:
                return self._wires.all[text]
        return None
