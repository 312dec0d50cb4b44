"""Fences the examples in docstrings, since Markdown would take ``>>>`` for a quotation."""

import re

from griffe import Extension

EXAMPLE = re.compile(r"^>>> .*(\n.+)*", re.MULTILINE)  # up to the next empty line


class FencedExamples(Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
