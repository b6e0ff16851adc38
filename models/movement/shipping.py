"""Writes a trained network as ONNX, with its hash and the outputs that the library must match."""

import hashlib
import json
from pathlib import Path

import numpy as np
import onnx
from numpy.typing import ArrayLike
from onnx import TensorProto, helper, numpy_helper

from .network import EPSILON, STEPS, STRIDES
from .training import Trained
from .windows import ACTIVITIES, CHANNELS, SAMPLES, WINDOW_VERSION, Floats


def write(trained: Trained, probes: Floats, folder: Path) -> None:
    content = _model(trained).SerializeToString()
    (folder / "movement.onnx").write_bytes(content)
    (folder / "movement.sha256").write_text(
        f"{hashlib.sha256(content).hexdigest()}  movement.onnx\n"
    )
    rows = [json.dumps([round(float(p), 7) for p in row]) for row in trained.probabilities(probes)]
    (folder / "probe-outputs.json").write_text("[\n" + ",\n".join(rows) + "\n]\n")


class _Graph:
    """Collects nodes. Each method returns the name of what it added."""

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []

    def constant(self, name: str, value: ArrayLike) -> str:
        self.constants.append(numpy_helper.from_array(np.asarray(value, np.float32), name))
        return name

    def node(self, kind: str, inputs: list[str], **attributes: float | list[int]) -> str:
        name = f"{kind.lower()}{len(self.nodes)}"
        node = helper.make_node(kind, inputs, [name], name)
        node.attribute.extend(helper.make_attribute(*item) for item in attributes.items())
        self.nodes.append(node)
        return name


def _model(trained: Trained) -> onnx.ModelProto:
    graph, weights = _Graph(), trained.weights

    def kernel(name: str) -> str:
        return graph.constant(name, weights[name].transpose(2, 1, 0))

    def convolve(x: str, taps: str, stride: int) -> str:
        pads = [len(weights[taps]) // 2] * 2
        return graph.node("Conv", [x, taps], strides=[stride], pads=pads)

    def activate(name: str, x: str) -> str:
        values = (weights[f"{name}.scale"], weights[f"{name}.shift"], *trained.moments[name])
        parts = zip(("scale", "shift", "mean", "variance"), values, strict=True)
        inputs = [graph.constant(f"{name}.{part}", value) for part, value in parts]
        return graph.node("Relu", [graph.node("BatchNormalization", [x, *inputs], epsilon=EPSILON)])

    state = "window"
    for layer, steps in STEPS.items():
        drive = convolve(state, kernel(f"{layer}.forward"), STRIDES[layer])
        state = activate(f"{layer}.0", drive)
        recurrent = kernel(f"{layer}.recurrent") if steps > 1 else ""
        for step in range(1, steps):
            echo = convolve(state, recurrent, stride=1)
            state = activate(f"{layer}.{step}", graph.node("Add", [drive, echo]))
    pooled = graph.node("ReduceMean", [state], axes=[2], keepdims=0)
    dense = graph.node("MatMul", [pooled, graph.constant("dense", weights["dense"])])
    output = [graph.constant(name, weights[name]) for name in ("output", "output.shift")]
    graph.node("Softmax", [graph.node("Gemm", [activate("dense", dense), *output])], axis=1)
    graph.nodes[-1].output[0] = "probabilities"

    window = helper.make_tensor_value_info("window", TensorProto.FLOAT, [1, CHANNELS, SAMPLES])
    result = helper.make_tensor_value_info("probabilities", TensorProto.FLOAT, [1, len(ACTIVITIES)])
    body = helper.make_graph(graph.nodes, "movement", [window], [result], graph.constants)
    model = helper.make_model(body, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    helper.set_model_props(
        model,
        {"motorscore.window": WINDOW_VERSION, "motorscore.activities": ",".join(ACTIVITIES)},
    )
    onnx.checker.check_model(model, full_check=True)
    return model
