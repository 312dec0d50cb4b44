"""``BenchFrame``: the one template of a Verilog bench, for export and for the simulators."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_MODULE = """\
module {name};
{declarations}

  {core} {instance} (
{connections}
  );

{body}endmodule
"""

_EXPORTED = """\
// {purpose}
// Prints PASS, or stops with an error. With +vcd it writes {name}.vcd.
{module}"""

_START = """
  initial begin
    if ($test$plusargs("vcd")) begin
      $dumpfile("{name}.vcd");
      $dumpvars(1, {name});
    end
{statements}
  end
"""


@dataclass(frozen=True)
class BenchFrame:
    """A core in a bench.

    Attributes:
        core: The name of the core's module.
        declarations: Lines of Verilog for the bench's signals.
        connections: Each port of the core, with the expression that it gets.
    """

    core: str
    declarations: Sequence[str]
    connections: Sequence[tuple[str, str]]
    instance: str = "dut"

    def module(self, name: str, body: str) -> str:
        """The bench's module, with ``body`` after the instance."""
        return _MODULE.format(
            name=name,
            declarations=_indented(self.declarations, 2),
            core=self.core,
            instance=self.instance,
            connections=",\n".join(f"    .{port}({wire})" for port, wire in self.connections),
            body=body,
        )

    def exported(self, purpose: str, body: str, statements: Iterable[str]) -> str:
        """A bench that stands alone. It starts its waveform, and then runs ``statements``."""
        name = f"{self.core}_tb"
        start = _START.format(name=name, statements=_indented(statements, 4))
        return _EXPORTED.format(purpose=purpose, name=name, module=self.module(name, body + start))


def _indented(lines: Iterable[str], spaces: int) -> str:
    return "\n".join(" " * spaces + line for line in lines)
