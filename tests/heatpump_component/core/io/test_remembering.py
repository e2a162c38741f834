"""A remembered result is used again for the same arguments and source, and only then."""

import pytest

from support import python

PACKAGE = """
from heatpump_component.core.io.remembering import remembered

@remembered("scipy")
def scaled(values, *, by):
    print("computing")
    return values * by + {offset}
"""


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Return a function that calls `scaled` in a new process, and gives what that prints."""
    monkeypatch.setenv("HEATPUMP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    (tmp_path / "mine").mkdir()

    def printed(value=2, by=3, offset=0):
        (tmp_path / "mine" / "__init__.py").write_text(PACKAGE.format(offset=offset))
        # The value that changes does not show in the array's `repr`.
        call = f"mine.scaled(numpy.r_[[0] * 2000, {value}, [0] * 9], by={by}).max()"
        return python("-c", f"import mine, numpy; print({call})", cwd=tmp_path).stdout.split()

    return printed


def test_only_the_very_same_call_is_not_computed_again(ask):
    assert ask() == ["computing", "6"]
    assert ask() == ["6"]
    assert ask(value=4) == ["computing", "12"]
    assert ask(by=5) == ["computing", "10"]
    assert ask(offset=1) == ["computing", "7"]
