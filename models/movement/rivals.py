"""The classifiers that Stamate et al. compare their network with, on the same windows.

As in the 2018 paper, they see a window as one flat vector. The 2017 paper gives its perceptron
five hidden layers with ReLU and Adam, but no widths; those are chosen here.
"""

from collections.abc import Callable, Iterator

import numpy as np
from sklearn import ensemble, naive_bayes
from sklearn.neural_network import MLPClassifier
from sklearn.tree import DecisionTreeClassifier

from .windows import Floats, Windows

Predictor = Callable[[Floats], Floats]


def fit(windows: Windows, seed: int) -> Iterator[tuple[str, Predictor]]:
    """Trees try a random subset of the 770 inputs at each split, to keep training short."""
    classifiers = {
        "Deep multilayer perceptron": MLPClassifier(
            (256, 128, 64, 64, 32), max_iter=12, early_stopping=True, random_state=seed
        ),
        "Extra trees": ensemble.ExtraTreesClassifier(60, min_samples_leaf=2, random_state=seed),
        "Random forest": ensemble.RandomForestClassifier(40, max_samples=0.25, random_state=seed),
        "Gradient boosting": ensemble.GradientBoostingClassifier(
            n_estimators=30,
            learning_rate=0.25,
            max_depth=5,
            subsample=0.1,
            max_features="sqrt",
            random_state=seed,
        ),
        "Bagging": ensemble.BaggingClassifier(
            DecisionTreeClassifier(max_features=0.15), max_samples=0.25, random_state=seed
        ),
        "AdaBoost": ensemble.AdaBoostClassifier(
            DecisionTreeClassifier(max_depth=3, max_features="sqrt"),
            n_estimators=25,
            random_state=seed,
        ),
        "Bernoulli naive Bayes": naive_bayes.BernoulliNB(),
        "Gaussian naive Bayes": naive_bayes.GaussianNB(),
    }
    inputs = _flat(windows.values)
    for name, classifier in classifiers.items():
        yield name, _on_windows(classifier.fit(inputs, windows.activities).predict_proba)


def _on_windows(predict: Predictor) -> Predictor:
    return lambda values: predict(_flat(values))


def _flat(values: Floats) -> Floats:
    """Every second sample, which loses nothing under 12 Hz, and each constant channel once."""
    return np.hstack([values[:, :6, ::2].reshape(len(values), -1), values[:, 6:, 0]])
