"""Follow docs/tutorial.md as its reader does. `make tutorial` runs this file to renew its figures.

The page's blocks of code are the steps:

    toml    a file to write, whose first line is a comment with its name
    sh      commands to run; those that install the package are for `test_installing.py`
    text    passages from what the last commands printed, or from the report that they wrote;
            "..." stands for what is left out between them

A figure in bold repeats one from the last `text` block, so that it is checked and renewed with it.
"""

import html
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from support import ROOT

PAGE = ROOT / "docs" / "tutorial.md"
MODULES = {"heatpump": "heatpump_cli", "fmpy": "fmpy"}

_FIRST_STEP = "\n## 2."  # the step before it installs
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.S | re.M)
_NUMBER = r"(?<![\w.])[-+]?\d+(?:,\d{3})*(?:\.\d+)?"
_BOLD = re.compile(r"\*\*.+?\*\*", re.S)

SCATTER = 0.003
"""The share by which annual results differ between processors, whose rounding moves thermostats."""


@dataclass(frozen=True)
class Figure:
    """A number that the page quotes, beside the one that was printed in its place."""

    start: int
    """Its position in the page."""
    quoted: str
    printed: str
    is_percentage: bool

    @property
    def agrees(self):
        """Allow for the scatter, and for the last digit that it may then round to.

        A percentage compares two results, so their scatter counts in points.
        """
        quoted, printed = (float(text.replace(",", "")) for text in (self.quoted, self.printed))
        last_digit = 10.0 ** -len(self.quoted.partition(".")[2])
        scatter = SCATTER * (100 if self.is_percentage else abs(quoted))
        return abs(printed - quoted) <= scatter + 1.001 * last_digit


def commands_in(script):
    """Return the words of each command in a block of shell code."""
    lines = script.replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def run(command, folder, environment=None):
    """Run a command that must succeed, and return all that it prints."""
    done = subprocess.run(
        [*map(str, command)],
        cwd=folder,
        env=(environment or os.environ) | {"COLUMNS": "100", "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=900,
        check=False,
    )
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}"
    return done.stdout


def in_this_python(words, folder):
    return run([sys.executable, "-m", MODULES[words[0]], *words[1:]], folder)


def follow(page, folder, execute=in_this_python):
    """Take the steps in a folder, and return each `text` block with the output that it quotes."""
    quotations, output = [], ""
    for block in _BLOCK.finditer(page, page.index(_FIRST_STEP)):
        language, content = block.groups()
        if language == "toml":
            name = re.match(r"# (\S+\.toml)\n", content)[1]
            (folder / name).write_text(content, "utf-8")
        elif language == "sh":
            commands = commands_in(content)
            output = "".join(execute(one, folder) + _report_of(one, folder) for one in commands)
        else:
            assert language == "text", f"no test knows how to run a block of {language!r}"
            quotations.append((block, output))
    return quotations


def _report_of(words, folder):
    """Return the text of the report that a command has written, if it was to write one."""
    if "--out" not in words:
        return ""
    report = (folder / words[words.index("--out") + 1] / "report.html").read_text("utf-8")
    return html.unescape(re.sub(r"<(style|svg)\b.*?</\1>|<[^>]*>", " ", report, flags=re.S))


def figures_in(page, block, output):
    """Return the figures that a `text` block quotes, and those in bold that repeat them."""
    passages = [_pattern(passage) for passage in block[2].split("...")]
    found = re.search(".*?".join(passages), output, re.S)
    assert found, f"the tutorial quotes\n{block[2]}\nbut the output begins\n{output[:10_000]}"
    quoted = [
        Figure(block.start(2) + number.start(), number[0], printed, _is_percentage(number))
        for number, printed in zip(re.finditer(_NUMBER, block[2]), found.groups(), strict=True)
    ]
    return quoted + list(_repeated(page, block.end(), quoted))


def _pattern(passage):
    """Match the same words with any numbers, however the lines are broken and padded."""
    words = [r"\s*".join(map(re.escape, part.split())) for part in re.split(_NUMBER, passage)]
    return rf"\s*({_NUMBER})\s*".join(words)


def _is_percentage(number):
    return number.string[number.end() :].lstrip(" ").startswith("%")


def _repeated(page, start, quoted):
    """Yield the figures in bold from `start` to the next `text` block."""
    end = page.find("```text", start)
    for bold in _BOLD.finditer(page, start, end if end >= 0 else len(page)):
        for number in re.finditer(_NUMBER, bold[0]):
            same = [one for one in quoted if one.quoted == number[0]]
            assert same, f"{bold[0]} repeats no figure of the block before it"
            position = bold.start() + number.start()
            yield Figure(position, number[0], same[0].printed, same[0].is_percentage)


def all_figures(page, quotations):
    return [figure for quotation in quotations for figure in figures_in(page, *quotation)]


def renewed(page, figures):
    """Return the page with the printed figures in place of the quoted ones."""
    for figure in sorted(figures, key=lambda one: -one.start):
        page = page[: figure.start] + figure.printed + page[figure.start + len(figure.quoted) :]
    return page


if __name__ == "__main__":
    text = PAGE.read_text("utf-8")
    with tempfile.TemporaryDirectory() as empty:
        found = all_figures(text, follow(text, Path(empty)))
    PAGE.write_text(renewed(text, found), "utf-8")
    print("Renewed the figures. Check that the words around them still hold: git diff", PAGE)
