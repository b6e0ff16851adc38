"""Fits the network."""

import logging
from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

from . import network
from .network import Moments, Weights
from .windows import ACTIVITIES, Floats, Windows

BATCH = 64
PEAK_RATE = 6e-3
WEIGHT_DECAY = 0.02
# The simulator is not the world, so the network is kept from certainty.
LABEL_SMOOTHING = 0.02
# A principal axis points to the side of the sharper peaks, which noise may decide.
UNSIGNED_CHANNELS = [0, 1, 2, 4]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Trained:
    weights: Weights
    moments: Moments

    def probabilities(self, values: Floats) -> Floats:
        chunks = [values[start : start + 512] for start in range(0, len(values), 512)]
        return np.concatenate([_predict(self.weights, self.moments, chunk) for chunk in chunks])


def train(windows: Windows, epochs: int, seed: int) -> Trained:
    random = np.random.default_rng(seed)
    count = len(windows.values)
    batches = count // BATCH
    schedule = optax.cosine_onecycle_schedule(epochs * batches, PEAK_RATE, pct_start=0.15)
    optimiser = optax.adamw(schedule, weight_decay=WEIGHT_DECAY)

    @jax.jit
    def step(
        weights: Weights, state: optax.OptState, values: Array, activities: Array
    ) -> tuple[Weights, optax.OptState, Array]:
        loss, gradients = jax.value_and_grad(_loss)(weights, values, activities)
        updates, state = optimiser.update(gradients, state, weights)
        return optax.apply_updates(weights, updates), state, loss

    weights = network.initial(jax.random.key(seed))
    state = optimiser.init(weights)
    for epoch in range(epochs):
        total = 0.0
        for batch in random.permutation(count)[: batches * BATCH].reshape(batches, BATCH):
            values = windows.values[batch]
            signs = random.choice([-1, 1], (BATCH, len(UNSIGNED_CHANNELS), 1), p=[0.25, 0.75])
            values[:, UNSIGNED_CHANNELS] *= signs
            weights, state, loss = step(weights, state, values, windows.activities[batch])
            total += float(loss)
        log.info("epoch %d of %d: loss %.3f", epoch + 1, epochs, total / batches)

    sample = jnp.asarray(windows.values[random.permutation(count)[:8192]])
    return Trained(weights, jax.jit(network.logits)(weights, sample, None)[1])


def _loss(weights: Weights, values: Array, activities: Array) -> Array:
    targets = optax.smooth_labels(jax.nn.one_hot(activities, len(ACTIVITIES)), LABEL_SMOOTHING)
    return jnp.mean(optax.softmax_cross_entropy(network.logits(weights, values, None)[0], targets))


@jax.jit
def _predict(weights: Weights, moments: Moments, values: Floats) -> Array:
    return jax.nn.softmax(network.logits(weights, jnp.asarray(values), moments)[0])
