"""Filling in the files of an export's folder `templates`."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import jinja2


def templates_of(
    package: str, filters: Mapping[str, Callable[..., Any]], **options: Any
) -> "jinja2.Environment":
    """Return a package's templates, with the filter `markdown` and these. `options` are Jinja's.

    Nothing is escaped by itself, so a user's text must pass a filter for the file's language.
    """
    import jinja2  # not at the top: a running FMU imports `fmu_src`, and needs no templates

    usual = {"trim_blocks": True, "lstrip_blocks": True, "keep_trailing_newline": True}
    options = usual | options
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(package), undefined=jinja2.StrictUndefined, **options
    )
    templates.filters |= {"markdown": _plain_markdown, **filters}
    return templates


def _plain_markdown(text: str) -> str:
    r"""Return Markdown that shows a text as it is. An underscore within a word is harmless.

    >>> print(_plain_markdown("<b>P_el|_b_</b>"))
    \<b\>P_el\|\_b\_\</b\>
    """
    return re.sub(r"[\\`*\[\]<>|&#~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
