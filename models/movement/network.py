"""The recurrent convolutional network of Stamate et al. 2018, section 7.2, made small.

A convolution with batch normalisation and ReLU leads into two recurrent convolutional layers.
Each takes three steps, which share their weights and all see the layer's input. Every layer
shortens the window. The paper flattens the result; a mean over time makes the answer independent
of where a cycle starts, and the dense layer 32 times smaller.
"""

from itertools import pairwise

import jax
import jax.numpy as jnp
from jax import Array

from .windows import ACTIVITIES, CHANNELS

Weights = dict[str, Array]
# Each normalisation's mean and variance.
Moments = dict[str, tuple[Array, Array]]

KERNEL = 9
RECURRENT_KERNEL = 5
STRIDES = {"entry": 4, "first": 2, "second": 2}
FILTERS = {"entry": 24, "first": 24, "second": 32}
STEPS = {"entry": 1, "first": 3, "second": 3}
DENSE = 64
EPSILON = 1e-5


def initial(key: Array) -> Weights:
    """He-initialised weights. A kernel is (tap, input, filter)."""
    shapes: dict[str, tuple[int, ...]] = {}
    norms = {"dense": DENSE}
    for layer, (inputs, filters) in zip(
        FILTERS, pairwise([CHANNELS, *FILTERS.values()]), strict=True
    ):
        shapes[f"{layer}.forward"] = (KERNEL, inputs, filters)
        if STEPS[layer] > 1:
            shapes[f"{layer}.recurrent"] = (RECURRENT_KERNEL, filters, filters)
        norms |= {f"{layer}.{step}": filters for step in range(STEPS[layer])}
    shapes |= {"dense": (FILTERS["second"], DENSE), "output": (DENSE, len(ACTIVITIES))}

    draw = jax.nn.initializers.he_normal()
    keys = jax.random.split(key, len(shapes))
    weights = {name: draw(k, shape) for k, (name, shape) in zip(keys, shapes.items(), strict=True)}
    for name, size in norms.items():
        weights |= {f"{name}.scale": jnp.ones(size), f"{name}.shift": jnp.zeros(size)}
    return weights | {"output.shift": jnp.zeros(len(ACTIVITIES))}


def logits(weights: Weights, windows: Array, fixed: Moments | None) -> tuple[Array, Moments]:
    """Normalises by the fixed moments, or else by the batch's own, and returns those used."""
    moments: Moments = {}

    def activate(name: str, x: Array) -> Array:
        axes = tuple(range(x.ndim - 1))
        mean, variance = moments[name] = fixed[name] if fixed else (x.mean(axes), x.var(axes))
        scale = weights[f"{name}.scale"] * jax.lax.rsqrt(variance + EPSILON)
        return jax.nn.relu((x - mean) * scale + weights[f"{name}.shift"])

    state = windows.transpose(0, 2, 1)
    for layer, steps in STEPS.items():
        drive = _convolve(state, weights[f"{layer}.forward"], STRIDES[layer])
        state = activate(f"{layer}.0", drive)
        for step in range(1, steps):
            echo = _convolve(state, weights[f"{layer}.recurrent"], stride=1)
            state = activate(f"{layer}.{step}", drive + echo)
    hidden = activate("dense", state.mean(1) @ weights["dense"])
    return hidden @ weights["output"] + weights["output.shift"], moments


def _convolve(x: Array, kernel: Array, stride: int) -> Array:
    padding = [(len(kernel) // 2, len(kernel) // 2)]
    layout = ("NWC", "WIO", "NWC")
    return jax.lax.conv_general_dilated(x, kernel, (stride,), padding, dimension_numbers=layout)
