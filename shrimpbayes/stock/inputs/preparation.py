"""All that comes before sampling: maturity, the lines between measures, and the designs."""

from dataclasses import replace
from typing import NamedTuple

from shrimpbayes.methods.biometrics import biometrics
from shrimpbayes.progress import Tell
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.draft import Draft, start_draft
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.stock.inputs.designs import Conversions, designs, reference_samples
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.design import Design


class Prepared(NamedTuple):
    #: By stock.
    designs: dict[str, Design]
    conversions: Conversions
    notes: list[str]
    #: A warning for each group that cannot be fitted.
    left_out: list[str]


def _reading_notes(settings: FitSettings) -> list[str]:
    """A survey's notes name their file, since they could be taken for the fishery's."""
    notes = [note for table in (settings.catch, settings.tags) if table for note in table.notes]
    for _, index, lengths in settings.surveys:
        for table in (index, lengths):
            if table:
                notes += [f"{table.name}: {note}" for note in table.notes]
    return notes


def prepare(samples: LengthSamples, settings: FitSettings, tell: Tell) -> Prepared:
    notes = _reading_notes(settings)
    conversions = {}
    if samples.measure and samples.unit:
        reference = reference_samples(samples, settings)
        conversions = biometrics.conversions(reference, settings.stored(), notes, tell)
    stock_designs, design_notes, left_out = designs(samples, settings, conversions)
    return Prepared(stock_designs, conversions, notes + design_notes, left_out)


def _with_maturity(samples: LengthSamples, settings: FitSettings) -> tuple[FitSettings, list[str]]:
    """The settings with the length at maturity estimated from any stages, and notes on that."""
    notes: list[str] = []
    staged = next(filter(biometrics.has_stages, [samples, *settings.survey_samples]), None)
    if settings.maturity is None and (staged or settings.mature_stages):
        estimate = biometrics.maturity_from_stages(
            staged or samples, settings.mature_stages or (), settings.seed, notes
        )
        return replace(settings, maturity=estimate), notes
    if staged and settings.maturity.source != FROM_STAGES:
        notes.append("The stages of maturity were not used, as the length at maturity was given.")
    return settings, notes


def start_assessment(
    samples: LengthSamples, settings: FitSettings, tell: Tell
) -> tuple[Draft, dict[str, Design], Conversions]:
    """A draft that holds the data, each stock's design, and each group's lines between measures."""
    settings, maturity_notes = _with_maturity(samples, settings)
    prepared = prepare(samples, settings, tell)
    sexes_together = any(design.two_sexes for design in prepared.designs.values())
    draft = start_draft("lengths", samples, settings.stored(), sexes_together)
    draft.tables |= settings.stored_tables()
    for source, table in settings.given_tables.items():
        draft.details.read.append(read_line(table, source.option))
    StockDetails.of(draft).reading = dict(settings.reading)
    draft.warnings += prepared.left_out
    draft.notes += prepared.notes + maturity_notes
    return draft, prepared.designs, prepared.conversions
