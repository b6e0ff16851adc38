"""The wrist features in NumPy, written from their description in `docs/research.md`.

The suite compares the library with this. `wrist_features FILE` prints one JSON object of features
for each whole minute of a table of seconds and three axes in m/s².
"""

import json
import sys

import numpy as np
from scipy import interpolate, signal

RATE_HZ = 100
HIGH_PASS = signal.butter(2, 0.5, "highpass", fs=RATE_HZ)


def of_minute(xyz: np.ndarray) -> dict[str, float]:
    """One wrist's 45 features, from up to 6,000 samples at 100 Hz."""
    norm = np.linalg.norm(xyz, axis=1)
    magnitude = signal.lfilter(*HIGH_PASS, norm - norm[0])
    direction = xyz / norm[:, None]
    turn = np.arccos(np.clip(np.sum(direction[1:] * direction[:-1], axis=1), -1, 1)) * RATE_HZ

    features = {}
    for name, unit, values in [
        ("magnitude", "m_s2", magnitude),
        ("jerk", "m_s3", np.diff(magnitude) * RATE_HZ),
        ("turn", "rad_s", turn),
    ]:
        percents = range(10, 100, 10)
        for percent, value in zip(percents, np.percentile(values, percents), strict=True):
            features[f"{name}_p{percent}_{unit}"] = value
        features[f"{name}_mean_{unit}"] = values.mean()

    # A bin is 1/60 Hz wide, so ten bands of 0.7 Hz from 1 Hz are bins 60 to 479.
    _, density = signal.periodogram(magnitude, RATE_HZ, nfft=6000, detrend=False)
    for band, total in enumerate(density[60:480].reshape(10, -1).sum(axis=1) / 60, start=1):
        features[f"band_{band}_log10_m2_s4"] = np.log10(total + 1e-9)

    by_second = np.array([second.mean() for second in np.split(turn, range(100, len(turn), 100))])
    return features | {
        "still_s": float(np.sum(by_second < 0.5)),
        "energy_m2_s4": np.mean(magnitude**2),
        "magnitude_min_m_s2": magnitude.min(),
        "magnitude_max_m_s2": magnitude.max(),
        "magnitude_sd_m_s2": magnitude.std(),
    }


def of_file(path: str) -> list[dict[str, float]]:
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    minutes = []
    for minute in range(int((table[-1, 0] + 1 / RATE_HZ) // 60)):
        rows = table[table[:, 0] // 60 == minute]
        times = rows[:, 0] - rows[0, 0]
        spline = interpolate.CubicSpline(times, rows[:, 1:], bc_type="natural")
        minutes.append(of_minute(spline(np.arange(int(times[-1] * RATE_HZ + 1e-6) + 1) / RATE_HZ)))
    return minutes


if __name__ == "__main__":
    json.dump(of_file(sys.argv[1]), sys.stdout)
