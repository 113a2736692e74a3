"""A Markdown extension for the site, which mkdocs.yml names.

A bar inside a table's cell is escaped for the repository's viewer, but the site would show the backslash.
"""

import re

from markdown import Extension
from markdown.preprocessors import Preprocessor


class _Unescape(Preprocessor):
    def run(self, lines):
        return [re.sub(r"`[^`]*`", lambda code: code[0].replace("\\|", "|"), line) for line in lines]


class TableBars(Extension):
    def extendMarkdown(self, md):
        # After fenced code has been set aside, which is at priority 25.
        md.preprocessors.register(_Unescape(md), "table_bars", 10)
