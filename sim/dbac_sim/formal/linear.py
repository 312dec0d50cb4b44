"""The states of a pseudo-random code as words of a network."""

from dbac_model.interface import Matrix, PseudorandomCode, Word
from dbac_model.ints import Ints, mask, tree


def image(matrix: Matrix, word: Word) -> Word:
    """The matrix times a word."""
    terms = [(word >> bit).select(column, 0) for bit, column in enumerate(matrix.columns)]
    return tree(Word.__xor__, terms)


def _equals(word: Word, value: int) -> Word:
    return (word ^ value).at_least(1) ^ 1


class Corners:
    """The first states of some codewords in turn, as one number that the hardware's registers hold.

    From bit 0 up it has that state in digits; and, if the codewords span several runs of the
    numbering, the run's head and the turns taken in it. ``registers`` gives their widths, and
    ``first`` is the number of the first codeword.
    """

    def __init__(self, code: PseudorandomCode, codewords: range) -> None:
        self.numbering = code.numbering
        self.codewords = codewords
        self.bits = code.fold.bits
        first_run, first_turns = divmod(codewords[0], self.numbering.run)
        last_run = codewords[-1] // self.numbering.run

        self._moves = codewords[0] != codewords[-1]
        self.registers = {"corners.corner": self.bits if self._moves else 0}
        self._head_bits = 0
        self._turn_bits = (self.numbering.run - 1).bit_length()
        if first_run != last_run:
            self._head_bits = self.numbering.heads(last_run).bit_length()
            self.registers["corners.head"] = self._head_bits
            self.registers["corners.turns"] = self._turn_bits

        first_head = self.numbering.heads(first_run)
        first = self._packed(self._corner_of(codewords[0]), first_head, first_turns)
        self.first = first & mask(sum(self.registers.values()))

    def corner(self, number: Word) -> Word:
        """The codeword's first state, in digits."""
        if self._moves:
            return number & mask(self.bits)
        return number.word(self._corner_of(self.codewords[0]))

    def is_last(self, number: Word) -> Word:
        """No two codewords have one first state, as the proof of ``code`` shows."""
        return _equals(self.corner(number), self._corner_of(self.codewords[-1]))

    def following(self, number: Word, is_last: Word) -> Word:
        """The number of the next codeword, or of the first after the last."""
        onward = self.numbering.in_digits(self.numbering.onward)
        corner = image(onward, self.corner(number))
        if not self._head_bits:
            return is_last.select(self.first, corner)
        head = (number >> self.bits) & mask(self._head_bits)
        turns = number >> (self.bits + self._head_bits)
        next_head = self._next_head(head)
        in_this_run = self._packed(corner, head, (turns + 1) & mask(self._turn_bits))
        in_next_run = self._packed(next_head, next_head, 0)
        run_ends = _equals(turns, self.numbering.run - 1)
        return is_last.select(self.first, run_ends.select(in_next_run, in_this_run))

    def _next_head(self, head: Word) -> Word:
        """One more, except at the gaps: with digits of 4 bits, 0x100 follows 0x1F."""
        following = head + 1
        for _, past_end, after_gap in self.numbering.gaps:
            following = _equals(head, past_end - 1).select(after_gap, following)
        return following & mask(self._head_bits)

    def _corner_of(self, codeword: int) -> int:
        return int(self.numbering.digits(self.numbering.first_states(codeword)))

    def _packed(self, corner: Ints, head: Ints, turns: Ints) -> Ints:
        return corner | (head << self.bits) | (turns << (self.bits + self._head_bits))
