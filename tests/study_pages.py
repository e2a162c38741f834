"""Reading the report of a study without a browser."""

import html
import re


def part_of(page, name):
    """Return the element with this id."""
    start = re.search(rf'<(\w+) [^>]*id="{re.escape(name)}"[^>]*>', page)
    assert start, f"the page has no {name}"
    depth = 1
    for tag in re.finditer(rf"<(/?){start[1]}\b", page[start.end() :]):
        depth += -1 if tag[1] else 1
        if depth == 0:
            return page[start.end() : start.end() + tag.start()]
    raise AssertionError(f"{name} is never closed")


def text_of(markup):
    """Return what a reader sees, with single spaces."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())
