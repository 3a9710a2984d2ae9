"""Finding the examples in a page of the manual."""

import re


def examples_in(page, language):
    """The code of each example in that language, and the output shown under it, if any."""
    pattern = rf"^```{language}\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?"
    return re.findall(pattern, page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
