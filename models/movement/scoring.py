"""Accuracy, F1 and AUC on the paper's question: does this window fit the test?

Each window is put forward for each kind of test: keeping still, moving the hand, stamping and
walking. It fits if the classifier gives that kind's activities more than half its probability.
As in the paper, AUC is the area under the precision-recall curve.
"""

import numpy as np
from sklearn import metrics

from .rivals import Predictor
from .windows import ACTIVITIES, Windows

KINDS = (("still",), ("reaching", "turning"), ("stamping",), ("walking",))
HEADER = (
    "| Classifier | Real: accuracy | F1 | AUC | Simulated: accuracy | F1 | AUC |\n"
    "|---|---|---|---|---|---|---|"
)


def row(name: str, predict: Predictor, windows: Windows) -> str:
    """A row of the table under HEADER."""
    figures = [x for part in windows.by_origin().values() for x in _figures(predict, part)]
    return f"| {name} | " + " | ".join(f"{figure:.3f}" for figure in figures) + " |"


def _figures(predict: Predictor, windows: Windows) -> tuple[float, float, float]:
    membership = np.array([[activity in kind for kind in KINDS] for activity in ACTIVITIES])
    support = (predict(windows.values) @ membership).ravel()
    fits = membership[windows.activities].ravel()
    return (
        metrics.accuracy_score(fits, support > 0.5),
        metrics.f1_score(fits, support > 0.5),
        metrics.average_precision_score(fits, support),
    )
