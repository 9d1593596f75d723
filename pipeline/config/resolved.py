"""The resolved config: the YAML that is stored with a sweep, and that repeats it."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import yaml

from ...core.common.exact import number_text
from ...core.model.own_adversaries import OwnAdversary
from ...core.model.starts import PAPER_DEGREE, SIZES
from ..study import adversaries
from ..study.extras import Extra
from ..study.functions import UserFunction
from ..study.parameters import AXES
from ..study.plan import Plan
from ..study.players import Cast
from ..study.starts import OwnStart
from .keys import keys_of, nest


def resolved_yaml(values: Mapping[str, Any], plan: Plan) -> str:
    """Return a config with every key. A graph or a notebook's function appears only by name."""
    axes = {
        **({} if values["points"] else plan.axes),
        "start": values["start"] or AXES["start"].default,
        "players": values["players"],
    }
    if (
        not values["points"]
        and plan.uses("avg_degree")
        and not axes.keys() & SIZES
        and min(axes["n"]) > PAPER_DEGREE
    ):
        axes["avg_degree"] = (PAPER_DEGREE,)
    shown = {key: _for_yaml(axes.get(key, values[key])) for key in keys_of(type(plan))}
    shown.update({key: f"${{{other}}}" for key, other in plan.tied.items()})
    return yaml.dump(nest(shown), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)


def _for_yaml(value: Any) -> Any:
    match value:
        case Extra(reference=reference) | OwnStart(source=UserFunction(reference=reference)):
            return reference
        case Cast():
            return value.function.reference if value.function else str(value)
        case OwnAdversary():
            return adversaries.reference(value)
        case OwnStart():
            return _for_yaml(value.name)
        case dict():
            return {name: _for_yaml(item) for name, item in value.items()}
        case range():
            return f"range({value.start}, {value.stop}, {value.step})"
        case [single]:
            return _for_yaml(single)
        case [*several]:
            return [_for_yaml(item) for item in several]
        case Fraction(denominator=1):
            return int(value)
        case Fraction():
            return str(value) if "/" in number_text(value) else float(value)
        case str():
            return value.replace("${", r"\${")
    return value


class _Dumper(yaml.SafeDumper):
    """Writes each list on one line, as people write an axis."""

    def represent_scalar(self, tag: str, value: Any, style: Any = None) -> Any:
        # In double quotes, the escapes that an ASCII terminal prints still mean the same text.
        style = "|" if "\n" in value else style
        return super().represent_scalar(tag, value, style if value.isascii() else '"')

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        return super().represent_sequence(tag, sequence, flow_style=True)
