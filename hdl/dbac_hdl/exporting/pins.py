"""``Pins``: any core's ports, sorted into the few signals that a test bench has."""

from math import ceil

from amaranth.lib import wiring

from .axi import PLAIN, Port, PortStyle, flat_ports

# The bits of ``flags``, by the end of a port's name. The last says that the core takes its input.
FLAGS = ("tlast", "tuser", "ready")
FLAG_WIRES = ("last", "user", "taking")  # their names in a bench


class Pins:
    """A bench drives ``strobe``, ``ready`` and the word ``given``. It reads ``valid``, the
    ``flags`` and the word ``data``. A word is its ports side by side, from bit 0 up::

                  generator        lookup            checker
        strobe    seek_valid       position_valid    s_axis_tvalid
        ready     m_axis_tready    cell_ready        None
        given     seek_payload     position_row ...  s_axis_tdata, s_axis_tlast
        valid     m_axis_tvalid    cell_valid        None
        flags     m_axis_tlast     position_ready    s_axis_tready
        data      m_axis_tdata     cell_payload      locked, error ...
    """

    def __init__(self, component: wiring.Component, style: PortStyle = PLAIN) -> None:
        self.style = style
        ports = flat_ports(component, style)
        self.given = [port for port in ports if port.is_input]
        self.data = [port for port in ports if not port.is_input]
        self.strobe = _take(self.given, "valid")
        self.ready = _take(self.given, "ready")
        self.valid = _take(self.data, "valid")
        self.flags = [_take(self.data, ending) for ending in FLAGS]
        self.given_bytes = ceil(_bits(self.given) / 8)
        self.data_bytes = ceil(_bits(self.data) / 8)

    @property
    def outputs(self) -> dict[str, Port | None]:
        """``valid`` and the flags, by their names in a bench."""
        return {"valid": self.valid, **dict(zip(FLAG_WIRES, self.flags, strict=True))}

    def connections(self, strobe: str) -> list[tuple[str, str]]:
        """Each port, with the bench's wire for it. ``strobe`` is the bench's name for that pin."""
        pairs = self.style.connections
        for wire, single in {strobe: self.strobe, "ready": self.ready, **self.outputs}.items():
            if single:
                pairs.append((single.name, wire))
        for word, ports in ("given", self.given), ("data", self.data):
            low = 0
            for port in ports:
                pairs.append((port.name, f"{word}[{low + port.width - 1}:{low}]"))
                low += port.width
        return pairs

    def declarations(self) -> list[str]:
        """Verilog for the wires that a bench reads. Those that the core lacks are constant."""
        lines = []
        for wire, port in self.outputs.items():
            if port:
                lines.append(f"wire {wire};")
            else:
                lines.append(f"wire {wire} = {1 if wire == 'valid' else 0};")
        top = 8 * self.data_bytes - 1
        lines.append(f"wire [{top}:0] data;")
        if _bits(self.data) <= top:
            lines.append(f"assign data[{top}:{_bits(self.data)}] = 0;")
        return lines


def _take(ports: list[Port], ending: str) -> Port | None:
    """Remove the first port whose name ends so."""
    for number, port in enumerate(ports):
        if port.name.endswith(ending):
            return ports.pop(number)
    return None


def _bits(word: list[Port]) -> int:
    return sum(port.width for port in word)
