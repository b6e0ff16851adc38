"""Fits one network, and runs it on whole recordings."""

from collections.abc import Iterable

import jax
import numpy as np
import optax
from numpy.typing import ArrayLike

from .frames import Example, Floats, frozen_s
from .network import DILATIONS, Layer, Network, initial, log_odds

STEPS = 3000
BATCH = 32
CROP_FRAMES = 128
LEARNING_RATE = 1e-2
WEIGHT_DECAY = 0.05

# Noise on the standardised features, both from frame to frame and for a whole crop, and the share
# of them that a crop loses. Without these the network learns its patients by heart.
NOISE = 0.1
DROPOUT = 0.1

# How often a frame of each source is drawn. The small sets, and the recordings in which nobody
# walks, would else be drowned.
DRAWS = {"Lab": 1, "Daphnet": 1.5, "Course": 3, "Healthy": 1, "Spliced": 0.6}
IDLE_DRAWS = 1.5
OTHER_DRAWS = 0.3
# The frozen frames of a patient who has more than this are drawn less often.
PLENTY_FROZEN_S = 1000.0
# What an error about the walk costs, where one about a freeze costs 1.
WALK_COST = 0.3


def train(examples: list[Example], seed: int) -> Network:
    """The network takes features as the library gives them: their scaling is folded into it."""
    random = np.random.default_rng(seed)
    every = np.concatenate([example.features for example in examples])
    mean, spread = every.mean(0, np.float64), every.std(0, np.float64)
    features = _packed((example.features - mean) / spread for example in examples)
    labels = _packed(_by_output(it, it.frozen, bool(it.is_walk)) for it in examples)
    costs = _packed(_by_output(it, 1, WALK_COST * (it.is_walk is not None)) for it in examples)
    draws = _packed(_draws(examples)).astype(np.float64)

    schedule = optax.cosine_onecycle_schedule(STEPS, LEARNING_RATE, pct_start=0.1)
    optimiser = optax.adamw(schedule, weight_decay=WEIGHT_DECAY)

    def loss(network: Network, features: Floats, labels: Floats, costs: Floats) -> jax.Array:
        scores = log_odds(network, features, costs[..., 0])
        return (optax.sigmoid_binary_cross_entropy(scores, labels) * costs).sum(-1).mean()

    @jax.jit
    def step(
        network: Network, state: optax.OptState, *batch: Floats
    ) -> tuple[Network, optax.OptState]:
        updates, state = optimiser.update(jax.grad(loss)(network, *batch), state, network)
        return optax.apply_updates(network, updates), state

    network = initial(len(mean), random)
    state = optimiser.init(network)
    # Drawing fresh noise for every step would take longer than the step.
    noises = NOISE * random.standard_normal((64, BATCH, CROP_FRAMES, len(mean)), np.float32)
    for centres in random.choice(len(draws), (STEPS, BATCH), p=draws / draws.sum()):
        crops = centres[:, None] + np.arange(CROP_FRAMES) - CROP_FRAMES // 2
        crops = crops.clip(0, len(draws) - 1)
        offsets = NOISE * random.standard_normal((BATCH, 1, len(mean)), np.float32)
        kept = (random.random(offsets.shape) > DROPOUT) / np.float32(1 - DROPOUT)
        noisy = (features[crops] + noises[random.integers(len(noises))] + offsets) * kept
        network, state = step(network, state, noisy, labels[crops], costs[crops])

    first, *rest = network
    weights = first.weights / spread[:, None]
    return [Layer(weights, first.bias - mean @ weights), *rest]


def predict(network: Network, examples: list[Example]) -> list[Floats]:
    """The log-odds of each example, as (frame, output)."""
    features = _packed(example.features for example in examples)
    recorded = _packed(np.ones(len(example.frozen)) for example in examples)
    scores = np.asarray(log_odds(network, features[None], recorded[None]))[0]
    ends = np.cumsum([len(example.frozen) for example in examples])
    return np.split(scores[recorded > 0], ends[:-1])


def _by_output(example: Example, frozen: ArrayLike, walk: ArrayLike) -> np.ndarray:
    return np.stack([np.broadcast_to(it, example.frozen.shape) for it in (frozen, walk)], -1)


def _draws(examples: list[Example]) -> Iterable[np.ndarray]:
    times_s = frozen_s(examples)
    for example in examples:
        thinning = (PLENTY_FROZEN_S / max(times_s[example.person], PLENTY_FROZEN_S)) ** 0.75
        draws = IDLE_DRAWS if example.is_walk is False else DRAWS.get(example.source, OTHER_DRAWS)
        yield draws * np.where(example.frozen, thinning, 1.0)


def _packed(arrays: Iterable[np.ndarray]) -> Floats:
    """End to end, with enough zeros between them that no layer sees from one into the next."""
    padded = []
    for array in arrays:
        padded += [array, np.zeros((max(DILATIONS), *array.shape[1:]))]
    return np.concatenate(padded, dtype=np.float32)
