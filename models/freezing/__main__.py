"""Rebuilds the freeze detector: a network and an operating point without each fold of people."""

import argparse
import tempfile
from pathlib import Path

from . import frames, operating_point, shipping, training

SEED = 2024


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m freezing", description=__doc__)
    parser.add_argument("--frames", type=Path, help="use the frames exported to this folder")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.frames or Path(scratch)
        if arguments.frames is None:
            frames.export(folder)
        examples = frames.load(folder)

    networks, scored = [], operating_point.Scored()
    for fold in range(frames.FOLDS):
        network = training.train([it for it in examples if it.fold != fold], SEED + fold)
        held_out = [it for it in examples if it.fold == fold]
        networks.append(network)
        scored += zip(held_out, training.predict(network, held_out), strict=True)

    points = []
    for fold in range(frames.FOLDS):
        points.append(operating_point.choose([it for it in scored if it[0].fold != fold]))
        print(f"Without fold {fold}: {points[-1]}")
    shipping.write(points, networks, Path(__file__).parent)


if __name__ == "__main__":
    main()
