"""Writes the detector, with its hash and the outputs that the library must match."""

import hashlib
import json
from pathlib import Path

import numpy as np

from .network import Network, log_odds
from .operating_point import OperatingPoint

PROBE_FRAMES = 40


def write(points: list[OperatingPoint], networks: list[Network], folder: Path) -> None:
    parts = []
    for point, network in zip(points, networks, strict=True):
        parts += [np.ravel(point), *(np.ravel(array) for layer in network for array in layer)]
    content = np.concatenate(parts).astype("<f4").tobytes()
    (folder / "freezing.f32").write_bytes(content)
    (folder / "freezing.sha256").write_text(
        f"{hashlib.sha256(content).hexdigest()}  freezing.f32\n"
    )
    rows = [json.dumps(_probe(network)) for network in networks]
    (folder / "probe-outputs.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")


def _probe(network: Network) -> list[list[float]]:
    """The log-odds of frames whose features are the sines of 0, 1, 2 and so on."""
    count = len(network[0].weights)
    features = np.sin(np.arange(PROBE_FRAMES * count)).reshape(1, PROBE_FRAMES, count)
    outputs = log_odds(network, features, np.ones((1, PROBE_FRAMES)))
    return [[round(float(output), 5) for output in frame] for frame in outputs[0]]
