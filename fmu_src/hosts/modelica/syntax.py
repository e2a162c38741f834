"""Names, texts and numbers as the Modelica language writes them."""

import hashlib
import html
import re
import unicodedata

_LONGEST_STEM = 40  # characters; the name occurs twice in some paths, which Windows limits to 260
_DIGEST_LENGTH = 6


def package_name(machine_name: str) -> str:
    """Return the name of a machine's library, which is an identifier in Modelica and in C.

    The prefix keeps it apart from keywords and from the names of other libraries. A name that
    loses letters gets a digest, so that it stays apart from similar names.

    >>> package_name("generic-r290-air"), package_name("Wärme 2.0"), package_name("热泵")
    ('HeatPump_generic_r290_air', 'HeatPump_Warme_2_0', 'HeatPump_aa7aa6')
    """
    letters = unicodedata.normalize("NFKD", machine_name)
    stem = "_".join(re.findall("[A-Za-z0-9]+", re.sub("[\u0300-\u036f]", "", letters)))
    has_foreign_letters = any(letter.isalnum() and not letter.isascii() for letter in letters)
    if not stem or has_foreign_letters or len(stem) > _LONGEST_STEM:
        digest = hashlib.sha256(machine_name.encode()).hexdigest()[:_DIGEST_LENGTH]
        stem = f"{stem[:_LONGEST_STEM]}_{digest}".lstrip("_")
    return f"HeatPump_{stem}"


def identifier(name: str) -> str:
    """Return a variable's name with underscores for its dots. A last index stays an index.

    >>> identifier("condenser.Q_flow"), identifier("compressor.speed_range[0]")
    ('condenser_Q_flow', 'compressor_speed_range[1]')
    """
    stem, index = re.findall(r"^(.*?)(?:\[(\d+)\])?$", name)[0]
    flat = "_".join(re.findall(r"\w+", stem))
    return f"{flat}[{int(index) + 1}]" if index else flat


def string(text: str) -> str:
    r"""Return a string literal.

    >>> print(string('a "b" \\'))
    "a \"b\" \\"
    """
    return f'"{escaped(text)}"'


def escaped(text: str) -> str:
    """Return text as it stands between the quotes of a string literal."""
    return text.replace("\\", "\\\\").replace('"', '\\"')


def html_text(text: object) -> str:
    r"""Return text for a help page, which is HTML within a string literal.

    >>> print(html_text('<b> "ä" \\'))
    &lt;b&gt; &quot;&#228;&quot; &#92;
    """
    markup = html.escape(str(text)).replace("\\", "&#92;")
    return markup.encode("ascii", "xmlcharrefreplace").decode()


def number(value: float) -> str:
    """Return a literal that keeps every digit, and is short for a whole number.

    >>> number(1600.0), number(0.1), number(2.1e10)
    ('1600', '0.1', '21000000000.0')
    """
    text = repr(float(value))
    # A literal without a point is an Integer, which need not hold more than 32 bits.
    return text.removesuffix(".0") if abs(value) < 2**31 else text
