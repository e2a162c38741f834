"""A record that is written out reads back the same."""

import tomllib
from dataclasses import dataclass

from heatpump_component import load_machine
from heatpump_component.core.io.documents import build_record
from heatpump_component.core.io.templates import commented_file, exact_document
from heatpump_component.core.schema.declarations import choice, quantity, section
from heatpump_component.machine import Machine
from heatpump_component.machine_file import machine_file_text
from support import LOSSLESS


def test_written_machines_read_back(tmp_path, prototype):
    (tmp_path / "m.toml").write_text(machine_file_text(prototype, "# A heading"))
    assert load_machine(tmp_path / "m.toml") == prototype
    odd = load_machine(
        LOSSLESS, {"condenser.UA": 1000 / 3, "protection.discharge_temperature": "251 °F"}
    )
    assert build_record(Machine, exact_document(odd)) == odd


LONG = (
    'Liquid in the loop between the borehole and the evaporator: "water", or a glycol with its '
    'share by mass, such as the usual "MEG-30%" or "MPG-25%";\nleft out, [loop] takes the fluid '
    "of the machine's evaporator"
)


@dataclass(frozen=True)
class Loop:
    fluid: str | None = choice(about=LONG, default=None)
    m_flow: float = quantity("kg/s", low=0.001, high=100, about=LONG, default=0.25)


@dataclass(frozen=True)
class Source:
    loop: Loop = section(about=LONG, default=Loop())
    spare_loop: Loop | None = section(about=LONG, default=None)
    depth: float = quantity("m", about=LONG, default=100.0)


def test_long_descriptions_are_wrapped_above_their_keys():
    source = Source(loop=Loop(m_flow=0.5), depth=80.0)
    text = commented_file(source, "# A heading")
    assert build_record(Source, tomllib.loads(text)) == source
    assert max(map(len, text.splitlines())) <= 88
    (paragraph,) = [part for part in text.split("\n\n") if "m_flow =" in part]
    *description, allowed, assignment = paragraph.splitlines()
    assert " ".join(line.removeprefix("# ") for line in description) == " ".join(LONG.split())
    assert (allowed, assignment) == ("# Allowed: 0.001 kg/s to 100 kg/s", 'm_flow = "0.5 kg/s"')


def test_a_section_that_is_left_out_shows_its_keys_as_comments():
    assert commented_file(Source(), "# A heading").endswith("# [spare_loop]\n")
    text = commented_file(Source(), "# A heading", has_all_keys=True)
    _, header, keys = text.partition("# [spare_loop]")
    assert "\n# fluid =\n" in keys
    assert keys.endswith('\n# m_flow = "0.25 kg/s"\n')
    switched_on = text.replace(header, "[spare_loop]").replace("# m_flow =", "m_flow =")
    assert build_record(Source, tomllib.loads(switched_on)) == Source(spare_loop=Loop())
