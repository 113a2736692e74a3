"""What makes the Markdown, which is written to read well in the repository, work as a site too."""

import re


def on_page_markdown(markdown, **_):
    """A bar inside a table's cell is escaped for the repository's viewer, but the site would show the backslash."""
    return re.sub(r"`[^`\n]*`", lambda code: code[0].replace("\\|", "|"), markdown)
