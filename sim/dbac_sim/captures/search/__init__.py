"""The readings, registers and starts under which a capture would pass, simplest first.

``check`` takes its advice from here and ``identify`` its answer. No reading is offered that leaves
out recorded data which could have shown a fault.
"""
