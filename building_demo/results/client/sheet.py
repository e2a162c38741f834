"""All that the client's page says. `templates/client.html` arranges it."""

from dataclasses import dataclass

from building_demo.results.client import answer, bill, care, fit
from building_demo.results.client.assumptions import DERIVED, Assumption, assumptions
from building_demo.results.client.outlook import Outlook
from building_demo.results.result import Result
from building_demo.results.schematic import schematic


@dataclass(frozen=True, kw_only=True)
class Sheet:
    period: str
    headline: str
    explanation: str
    cards: list[answer.Card]
    bill: str
    on_examples: str
    uses: list[answer.Row]
    fit_title: str
    fit: str
    schematic: str
    assumptions: list[Assumption]
    points: list[care.Point]

    @classmethod
    def of(cls, result: Result) -> "Sheet":
        outlook, size = Outlook(result), result.design.size
        return cls(
            period=outlook.period,
            headline=answer.headline(outlook),
            explanation=" ".join(answer.explanation(outlook)),
            cards=[*answer.cards(outlook), *bill.cards(outlook)],
            bill=" ".join(bill.sentences(outlook)),
            on_examples=bill.on_examples(outlook),
            uses=answer.table_of_uses(outlook),
            fit_title=fit.title(outlook),
            fit=" ".join(fit.sentences(outlook)),
            schematic=schematic(result.plant, size.heat if size else None),
            assumptions=assumptions(outlook),
            points=care.points(result),
        )

    @property
    def has_derived(self) -> bool:
        return any(DERIVED in assumption.words for assumption in self.assumptions)
