"""The licences of all that an FMU holds, for its folder `documentation`."""

import importlib.metadata
import textwrap

from fmu_src.native.fmi2 import FMI_HEADERS

_OVERVIEW = """\
This FMU was made by heatpump-fmu, whose licence stands below. It also holds:

{parts}- Code compiled from the FMI standard's headers: see fmi-headers.txt.

{licence}"""
_PYTHON_PARTS = """\
- The binaries and the Python files of PythonFMU: see pythonfmu.txt. The binaries include CPPFMU,
  under the Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/). The source of both is at
  https://github.com/NTNU-IHB/PythonFMU.
"""


def licences(is_native: bool) -> dict[str, str]:
    """Return the texts by their paths in `documentation`. `license.txt` gives the overview."""
    parts = "" if is_native else _PYTHON_PARTS
    texts = {
        "license.txt": _OVERVIEW.format(parts=parts, licence=licence_of("heatpump-fmu")),
        "fmi-headers.txt": _licence_of_the_headers(),
    }
    if not is_native:
        texts["pythonfmu.txt"] = licence_of("pythonfmu")
    return {f"licenses/{name}": text for name, text in texts.items()}


def licence_of(package: str) -> str:
    distribution = importlib.metadata.distribution(package)
    text = distribution.read_text("licenses/LICENSE") or distribution.read_text("LICENSE")
    # Some repackagers strip the file. Both packages that are asked for have the MIT licence.
    return text or f"{package} is under the MIT licence.\n"


def _licence_of_the_headers() -> str:
    """Return the end of the header's opening comment, from the line with the copyright on."""
    header = (FMI_HEADERS / "fmi2Functions.h").read_text("utf-8", "replace")
    comment = header.partition("*/")[0]
    line_start = comment.rindex("\n", 0, comment.index("Copyright")) + 1
    return textwrap.dedent(comment[line_start:])
