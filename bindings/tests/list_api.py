"""Prints a line for each name, argument and case that the Python package offers."""

import enum
import inspect
import re
from collections.abc import Callable

import motorscore


def arguments(path: str, function: Callable[..., object]) -> None:
    signature = inspect.signature(function)
    given = [one for one in signature.parameters.values() if one.name not in ("self", "cls")]
    if any(one.kind is one.VAR_POSITIONAL for one in given):
        # The constructor of an object that has none, which only raises.
        return
    required = [one.name for one in given if one.default is one.empty]
    print(f"{path}({', '.join(required)}){annotation(' -> ', signature.return_annotation)}")
    for index, one in enumerate(given):
        print(f"{path} {index}: {one.name}{annotation(' is ', one.annotation)}")


def annotation(joint: str, text: object) -> str:
    return joint + re.sub(r"typing\.|'", "", text) if isinstance(text, str) else ""


def members(path: str, owner: type) -> None:
    print(path)
    if issubclass(owner, enum.Enum):
        for case in owner:
            print(f"{path}.{case.name}")
        return
    for name in vars(owner):
        member = getattr(owner, name)
        if name == "__init__" and any(
            one.kind is one.KEYWORD_ONLY for one in inspect.signature(member).parameters.values()
        ):
            # A record. Apps read the library's, so it may gain a field.
            for one in list(inspect.signature(member).parameters.values())[1:]:
                optional = "" if one.default is one.empty else ", optional"
                print(f"{path}.{one.name}{annotation(' is ', one.annotation)}{optional}")
        elif name.startswith("_") and name != "__init__":
            continue
        elif inspect.isclass(member):
            members(f"{path}.{name}", member)
        elif callable(member):
            arguments(f"{path}.{name}", member)


for name in motorscore.__all__:
    offered = getattr(motorscore, name)
    if not name.endswith("Protocol"):
        (members if inspect.isclass(offered) else arguments)(name, offered)
