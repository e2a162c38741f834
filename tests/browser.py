"""Local pages in Chromium: what a script finds in them, their pictures, and their printed sheets.

Printing also needs Poppler's tools. `.ci/install-hosts` installs both.
"""

import html
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from hosts import heavy_host

PHONE = 360  # pixels of width
DESKTOP = 1000

_LONGEST_WAIT = 180  # seconds
_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--hide-scrollbars",
    "--no-first-run",
    # These keep the browser off the network.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]

# Chromium's window is never as narrow as a phone, so the page is shown in a frame of that width.
_FRAME = """<!DOCTYPE html><meta charset="utf-8"><body style="margin: 0">
<iframe style="display: block; border: 0; width: {width}px; height: {height}px" srcdoc="{page}">
</iframe><script>
onload = () => document.body.dataset.answer = JSON.stringify(frames[0].eval({script}))
</script>"""

_STICKING_OUT = """
document.documentElement.scrollWidth <= innerWidth ? [] : [
    `the page is ${document.documentElement.scrollWidth} px wide`,
    ...[...document.body.querySelectorAll("*")]
        .filter(element => element.getBoundingClientRect().right > innerWidth)
        .filter(element => !element.parentElement.closest(".scroll, figure.wide"))
        .map(element => `${element.tagName}: ${element.textContent.trim().slice(0, 40)}`)
]"""


def evaluate(page, script, width=DESKTOP):
    """Return the value of an expression in JavaScript, once the page has loaded at this width."""
    dom = _in_frame(page, width, 800, script, "--dump-dom")
    answer = re.search(r'<body [^>]*data-answer="(.*?)"', dom, re.S)
    assert answer, f"the script failed: {script}"
    return json.loads(html.unescape(answer[1]))


def sideways_overflow(page, width=PHONE):
    """Return what makes the page scroll sideways, which is an empty list if nothing does."""
    return evaluate(page, _STICKING_OUT, width)


def screenshot(page, picture, width=DESKTOP, height=None):
    """Save a picture of the whole page, or of its top down to `height` pixels."""
    height = height or evaluate(page, "document.documentElement.scrollHeight", width)
    flags = f"--window-size={width},{height}", f"--screenshot={Path(picture).resolve()}"
    _in_frame(page, width, height, "null", *flags)


def print_to_pdf(page, pdf):
    """Print the page, and return the text of each sheet."""
    pdf = Path(pdf).resolve()
    _chromium(Path(page), "--no-pdf-header-footer", f"--print-to-pdf={pdf}")
    return _run(heavy_host("pdftotext"), "-layout", pdf, "-").split("\f")[:-1]


def sheet_pictures(pdf, dots_per_inch=80):
    """Save a picture of each sheet beside a PDF, and return their paths."""
    stem = Path(pdf).with_suffix("")
    pattern = f"{stem.name}-[0-9]*.png"
    for earlier in stem.parent.glob(pattern):
        earlier.unlink()
    _run(heavy_host("pdftoppm"), "-png", "-r", str(dots_per_inch), pdf, stem)
    return sorted(stem.parent.glob(pattern))


def _in_frame(page, width, height, script, *flags):
    content = html.escape(Path(page).read_text("utf-8"))
    quoted = json.dumps(script).replace("</", "<\\/")
    with tempfile.TemporaryDirectory() as folder:
        frame = Path(folder, "frame.html")
        text = _FRAME.format(width=width, height=height, page=content, script=quoted)
        frame.write_text(text, "utf-8")
        return _chromium(frame, *flags)


def _chromium(page, *flags):
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    sandbox = ["--no-sandbox"] if is_root else []  # Chromium does not start as root with it
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        options = [*_FLAGS, *sandbox, f"--user-data-dir={profile}", *flags]
        return _run(heavy_host("chromium"), *options, page.resolve().as_uri())


def _run(*command):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": _LONGEST_WAIT}
    return subprocess.run(command, check=True, **options).stdout
