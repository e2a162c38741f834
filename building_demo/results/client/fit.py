"""Whether the machine suits the house, and what the backup has to do."""

from collections.abc import Iterator

from building_demo.results.client.outlook import Outlook
from building_demo.results.wording import NOTABLE_SHARE, celsius, percent, printed

_TITLES = {
    "fits": "The heat pump fits",
    "too small": "The heat pump is too small",
    "too large": "The heat pump is too large",
}


def title(outlook: Outlook) -> str:
    size = outlook.result.design.size
    if size is None:
        return "Does the heat pump fit?"
    if size.verdict == "too small" and not size.heat:  # no larger size would help
        return "The heat pump cannot run on the coldest days"
    return _TITLES[size.verdict]


def sentences(outlook: Outlook) -> Iterator[str]:
    result = outlook.result
    size = result.design.size
    if size:
        yield printed(size.in_words)
        if (T_alone := result.plant.backup.T_alone) is not None:
            yield f"By the settings, the backup takes over below {celsius(T_alone)}."
        elif size.heat >= size.load:
            yield "Down to that temperature it needs no help, so it has no bivalence point."
    else:
        yield "Its size was not checked, as the building’s need in the coldest weather is unknown."
    if result.plant.backup.available_power > 0:
        backup = "The boiler" if result.plant.backup.kind == "boiler" else "The electric heater"
        share = result.backup_share
        part = f"about {percent(share)}" if share >= NOTABLE_SHARE else "next to none"
        yield f"{backup} makes {part if share else 'none'} of the heat."
    if (unmet := result.unmet_share()) >= NOTABLE_SHARE:
        yield f"About {percent(unmet)} of the demand is not met."
    else:
        yield "The demand is met."
