"""Rebuilds the movement network, and prints its figures beside its rivals'."""

import argparse
import logging
import tempfile
from pathlib import Path

import numpy as np

from . import rivals, scoring, shipping, training, windows

SEED = 2018
EPOCHS = 16


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m movement", description=__doc__)
    parser.add_argument("--windows", type=Path, help="use the windows exported to this folder")
    parser.add_argument("--no-rivals", action="store_true", help="train the network alone")
    parser.add_argument("--judge-on", choices=["tuning", "test"], default="test")
    arguments = parser.parse_args()
    logging.basicConfig(format="%(message)s")
    training.log.setLevel(logging.INFO)

    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.windows or Path(scratch)
        if arguments.windows is None:
            windows.export(folder)
        examples = windows.load(folder, "training")
        held_out = windows.load(folder, arguments.judge_on)
        probes = np.fromfile(folder / "probes.f32", "<f4")

    trained = training.train(examples, EPOCHS, SEED)
    shipping.write(trained, probes.reshape(-1, *examples.values.shape[1:]), Path(__file__).parent)

    print(scoring.HEADER)
    print(scoring.row("Recurrent convolutional network", trained.probabilities, held_out))
    if not arguments.no_rivals:
        for name, predict in rivals.fit(examples, SEED):
            print(scoring.row(name, predict, held_out), flush=True)


if __name__ == "__main__":
    main()
