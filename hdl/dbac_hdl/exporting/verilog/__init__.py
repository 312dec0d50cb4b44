"""Verilog that a person can review: a module for each step, exact widths, and nothing unused.

Yosys writes a wire for each operation and leaves widths implicit, so this writes from Amaranth's
own netlist instead. A design passes through these modules, from the top down:

    elaborated             Amaranth's cells, with the step of each and the names of their nets
    lowering, decisions    turn each cell into operations of a ``netlist``
    nodes, netlist         those operations, with constants folded away
    pruning                drops the bits that no output needs
    modules                gives each step a module, and wires them together
    body, statements       the declarations and statements of one module
    scope                  its names, and the text that reads some bits
"""
