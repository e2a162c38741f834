"""The walks through a record agree with each other, for every kind of dataclass."""

from dataclasses import dataclass

import pytest

from heatpump_component.core.schema.declarations import choice, quantity
from heatpump_component.core.schema.records import by_name, numbers, rebuild, rebuilder, structure


@dataclass(frozen=True)
class Empty:
    pass


@dataclass(frozen=True, slots=True)
class Slotted:
    x: float


@dataclass(frozen=True)
class Checked:
    x: float

    def __post_init__(self):
        if self.x < 0:
            raise ValueError("x is negative")


@dataclass(frozen=True)
class Whole:
    parts: tuple
    counts: tuple = quantity(whole=True, about="Counts")
    is_on: bool = choice(default=True, about="A truth value that belongs to the structure")
    absent: float | None = None


def whole(a, b, c, d):
    return Whole((Slotted(a), (), Empty(), "it's", (Checked(b),)), (c, d))


REBUILDS = rebuild, lambda template, values: rebuilder(template)(values)


def test_numbers_and_structure_divide_a_record_between_them():
    record = whole(1.0, 2, 3, True)
    assert numbers(record) == list(by_name(record).values()) == [1.0, 2, 3, True]
    parts = (Slotted, float), (), (Empty,), ("it's",), ((Checked, float),)
    assert structure(record) == (Whole, parts, (float, float), True, (None,))


@pytest.mark.parametrize("rebuilt", REBUILDS)
def test_a_rebuilt_record_is_like_a_constructed_one(rebuilt):
    record = rebuilt(whole(0.0, 0.0, 0, 0), [1.5, 2.0, 3.0, 4.0])
    assert record == whole(1.5, 2.0, 3, 4)
    assert repr(record) == repr(whole(1.5, 2.0, 3, 4))


@pytest.mark.parametrize("rebuilt", REBUILDS)
def test_a_record_that_checks_itself_does_so_when_rebuilt(rebuilt):
    with pytest.raises(ValueError, match="x is negative"):
        rebuilt(Checked(1.0), [-1.0])
