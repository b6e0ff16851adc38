"""A temporal convolutional network, which src/measure/gait/freezing/network.rs runs."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike

CHANNELS = 24
DILATIONS = (1, 2, 4, 8, 16)
# That the frame is frozen, and that its recording is a walk.
OUTPUTS = 2


class Layer(NamedTuple):
    weights: jax.Array
    bias: jax.Array


Network = list[Layer]
"""The input layer, a convolution for each dilation, and the output layer."""


def initial(features: int, random: np.random.Generator) -> Network:
    def layer(inputs: int, outputs: int, gain: float) -> Layer:
        weights = gain * random.standard_normal((inputs, outputs)) / np.sqrt(inputs)
        return Layer(jnp.asarray(weights, jnp.float32), jnp.zeros(outputs))

    convolutions = [layer(3 * CHANNELS, CHANNELS, 0.5) for _ in DILATIONS]
    return [layer(features, CHANNELS, 1.0), *convolutions, layer(CHANNELS, OUTPUTS, 0.1)]


@jax.jit
def log_odds(network: Network, features: ArrayLike, recorded: ArrayLike) -> jax.Array:
    """From (batch, frame, feature) to (batch, frame, output). Unrecorded states are zero."""
    first, *convolutions, last = network
    mask = jnp.expand_dims(recorded, -1)
    state = jax.nn.relu(jnp.matmul(features, first.weights) + first.bias) * mask
    for layer, dilation in zip(convolutions, DILATIONS, strict=True):
        padded = jnp.pad(state, ((0, 0), (dilation, dilation), (0, 0)))
        taps = jnp.concatenate([padded[:, : -2 * dilation], state, padded[:, 2 * dilation :]], -1)
        state = (state + jax.nn.relu(taps @ layer.weights + layer.bias)) * mask
    return state @ last.weights + last.bias
