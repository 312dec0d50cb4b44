"""Mends the two habits of docstrings that are no Markdown: ``>>>`` and ``::`` before a block."""

import re

from griffe import Extension

EXAMPLE = re.compile(r"^>>> .*(\n.+)*", re.MULTILINE)  # up to the next empty line


class AsMarkdown(Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            fenced = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
            obj.docstring.value = fenced.replace("::\n", ":\n")
