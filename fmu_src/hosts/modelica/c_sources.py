"""The C of an exported library, which the user's Modelica tool compiles along with each model.

Sources serve every platform and compiler, whereas a built library must match both. A tool pastes
the C of all libraries that a model uses into one file. There even static names clash, so every
name that the runtime, the kernels or our layer define gets the library's name as a prefix.
"""

import re
from collections.abc import Mapping

FOLDER = "Resources/Include"

_COMMENT_OR_STRING = r'/\*.*?\*/|"(?:\\.|[^"\\])*"'
_OUR_NAME = r"\b(?=hp_|Hp[A-Z]|HP_|MODEL|heatpump_)"
_PLACES = re.compile(f"({_COMMENT_OR_STRING})|{_OUR_NAME}", re.DOTALL)


def included_files(package: str, layer: str, runtime: Mapping[str, str]) -> dict[str, str]:
    """Return the layer and the runtime's sources, by their paths within the library."""
    files = {f"{package}.c": layer, **{f"{package}/{name}": text for name, text in runtime.items()}}
    return {f"{FOLDER}/{name}": with_prefix(package, text) for name, text in files.items()}


def with_prefix(package: str, source: str) -> str:
    """Return C in which our names begin with the library's.

    >>> with_prefix("A", 'hp_find(&MODEL, "hp_x"); /* hp_y */')
    'A_hp_find(&A_MODEL, "hp_x"); /* hp_y */'
    """
    return _PLACES.sub(lambda place: place[1] or f"{package}_", source)
