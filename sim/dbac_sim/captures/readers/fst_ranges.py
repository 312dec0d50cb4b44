"""The index ranges that an FST file declares, which pywellen does not pass on."""

import gzip
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import lz4.block

from .fields import Fields
from .waves import Signal

_GZIP_HIERARCHY, _LZ4_HIERARCHY, _TWICE_LZ4_HIERARCHY, _GZIP_FILE = 4, 6, 7, 254
_ATTRIBUTE, _ATTRIBUTE_END, _SCOPE, _SCOPE_END = range(252, 256)


def fst_vectors(path: Path) -> Iterator[Signal]:
    """Each variable under its bare name, in the file's order."""
    with path.open("rb") as file:
        fields = Fields(_hierarchy(file))
    while fields.left:
        tag = fields.byte()
        if tag == _SCOPE:
            fields.take(1)  # its kind
            fields.text()  # its name
            fields.text()  # its component
        elif tag == _ATTRIBUTE:
            fields.take(2)  # its kind
            fields.text()  # its name
            fields.unsigned()  # its value
        elif tag not in (_ATTRIBUTE_END, _SCOPE_END):
            fields.take(1)  # its direction
            name = fields.text()
            width = fields.unsigned()
            fields.unsigned()  # the variable that it is another name of
            if re.search(r"\d:-?\d+\]$", name):
                yield Signal.declared(name, width)


def _hierarchy(file: IO[bytes] | gzip.GzipFile) -> bytes:
    """A block is a tag and its length. A compressed one then has the length that it unpacks to."""
    while head := file.read(17):
        tag = head[0]
        length = int.from_bytes(head[1:9])  # which counts its own 8 bytes
        size = int.from_bytes(head[9:])
        if tag == _GZIP_FILE:
            return _hierarchy(gzip.GzipFile(fileobj=file))
        if tag == _GZIP_HIERARCHY:
            return gzip.decompress(file.read(length - 16))
        if tag in (_LZ4_HIERARCHY, _TWICE_LZ4_HIERARCHY):
            packed = file.read(length - 16)
            if tag == _TWICE_LZ4_HIERARCHY:
                fields = Fields(packed)
                inner = fields.unsigned()
                packed = lz4.block.decompress(fields.take(fields.left), inner)
            return bytes(lz4.block.decompress(packed, size))
        file.seek(max(length, 8) - 16, 1)
    return b""
