"""The fields of a binary header, one after another."""

from mmap import mmap


class Fields:
    def __init__(self, raw: bytes | mmap) -> None:
        self._raw = raw
        self._at = 0

    @property
    def left(self) -> int:
        return len(self._raw) - self._at

    def take(self, count: int) -> bytes:
        if not 0 <= count <= self.left:
            raise ValueError("its header is cut off")
        self._at += count
        return self._raw[self._at - count : self._at]

    def byte(self) -> int:
        return self.take(1)[0]

    def text(self) -> str:
        """Up to a zero byte."""
        text = self.take(self._raw.find(b"\0", self._at) - self._at)
        self.take(1)
        return text.decode(errors="replace")

    def unsigned(self) -> int:
        """LEB128: seven bits a byte from the low end, so E5 01 is 0x65 + (1 << 7)."""
        number = shift = 0
        while True:
            byte = self.byte()
            number |= (byte & 0x7F) << shift
            if byte < 0x80:
                return number
            shift += 7

    def signed(self) -> int:
        """The top one of its bits is the sign, so 7F is -1."""
        start = self._at
        number = self.unsigned()
        bits = 7 * (self._at - start)
        return number - ((number >> (bits - 1)) << bits)
