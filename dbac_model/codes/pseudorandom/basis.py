"""The basis in which a step of the register is that of a Galois LFSR, as hardware wants it."""

from ...linear.matrices import Matrix, Span, transposed


def shifting_basis(step: Matrix, form: int) -> Matrix:
    """From the bits of a register to the state that they stand for.

    The basis is v, step(v), step(step(v)) ... so a step moves each bit up by one, and the top bit
    comes back at some taps. If those span too little, further chains follow, each with its own top
    bit and taps. If one chain will do, v is the state for which the top bit is ``form``.
    """
    bits = len(step.columns)
    starts = [1 << bit for bit in range(bits)]
    forms = step.transposed.run(form, bits).tolist()  # the cells after 0, 1, 2 ... steps
    if len(Span(forms)) == bits:
        # The state whose cells are all 0 but the last, as those of a register that holds 1 are.
        to_cells = Matrix(transposed(forms, bits))
        starts = [to_cells.inverse(1 << (bits - 1)), *starts]
    span = Span()
    basis = []
    for state in starts:
        while span.add(state):
            basis.append(state)
            state = step(state)
    return Matrix(basis)
