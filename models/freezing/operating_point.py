"""Chooses the numbers that src/measure/gait/freezing/episodes.rs makes freezes with."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from .frames import PATIENTS, Example, Floats

FEWEST_FRAMES = 3
# F1 is greatest where the threshold on the probability is half of it: 0.38 for an F1 of 0.75.
EDGE = -0.5

# The share of the walks without a freeze that may list one. Both are inside the requirements
# of 10% and 2%, because new people will differ.
MOST_FALSE = {"Lab": 0.07, "Healthy": 0.012}
# The share of the recordings without a walk that may pass for an attempt at one.
MOST_FALSE_ATTEMPTS = 0.01

Scored = list[tuple[Example, Floats]]
"""Examples, each with log-odds from a network that never saw its person."""


class OperatingPoint(NamedTuple):
    peak: float
    edge: float
    slope: float
    intercept: float
    attempt: float


class _Run(NamedTuple):
    """An unbroken stretch above the edge."""

    highest: float
    is_confirmed: bool


def choose(scored: Scored) -> OperatingPoint:
    """The lowest thresholds that keep to the limits above, and the line of the confidence."""
    idle = [log_odds[:, 1].mean() for example, log_odds in scored if example.is_walk is False]
    attempt = float(np.quantile(idle, 1 - MOST_FALSE_ATTEMPTS))

    scored = [(example, log_odds[:, 0]) for example, log_odds in scored if example.is_original]
    peak = max(_lowest_peak(scored, source, most) for source, most in MOST_FALSE.items())
    # Runs that fall short of the peak are included, since a higher setting lists them.
    runs = [run for it in scored if it[0].source in PATIENTS for run in _runs(*it)]
    fit = LogisticRegression().fit(
        [[run.highest] for run in runs], [run.is_confirmed for run in runs]
    )
    return OperatingPoint(peak, EDGE, float(fit.coef_[0, 0]), float(fit.intercept_[0]), attempt)


def _lowest_peak(scored: Scored, source: str, most_false: float) -> float:
    unfrozen = [it for it in scored if it[0].source == source and not it[0].frozen.any()]
    highest = [max((run.highest for run in _runs(*it)), default=EDGE) for it in unfrozen]
    return float(np.quantile(highest, 1 - most_false, method="higher"))


def _runs(example: Example, log_odds: Floats) -> Iterator[_Run]:
    changes = np.flatnonzero(np.diff(log_odds > EDGE, prepend=False, append=False))
    for start, end in changes.reshape(-1, 2):
        if end - start >= FEWEST_FRAMES:
            yield _Run(float(log_odds[start:end].max()), bool(example.frozen[start:end].any()))
