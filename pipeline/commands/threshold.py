"""`netsiege threshold`: find where a share or a mean crosses a level."""

from ...core.common.errors import InputError
from ..config.overrides import split_word
from .arguments import key_help, read_sweeps
from .sweep import run_all

_PURPOSE = """\
Find the value of one parameter at which a share or a mean crosses a level, for each combination of
the other axes. The runs go where they tell most. The same command resumes to the same answer."""

_OWN = {
    "measure=": "a share such as protected, or a mean such as welfare or one of your measures",
    "over=": "the parameter to search",
    "between=": "its lowest and highest value: 8,64",
    "level=0.5": "what the measure crosses",
    "tolerance=0.05": "the 95% interval reaches at most this share of the estimate to either side",
    "max_runs=10000": "of each search",
}
_EPILOG = f"""\
{key_help("the question", [], _OWN)}
All other keys are those of `netsiege sweep`, but for seeds.

example:
  netsiege threshold protected over=beta between=8,64 n=100 alpha=2,4 out=results/collapse
"""


def main(argv: list[str]) -> int:
    asked = {key: text or None for key, _, text in (word.partition("=") for word in _OWN)}
    rest = []
    for place, word in enumerate(argv):
        if place == 0 and word.isidentifier():
            asked["measure"] = word
        elif word.partition("=")[0] in asked:
            _, key, asked[key] = split_word(word)
        else:
            rest.append(word)
    lacking = [f"{key}=" for key, text in asked.items() if text is None]
    if lacking and {"-h", "--help"}.isdisjoint(rest):
        raise InputError(
            f"threshold needs {' and '.join(lacking)}; see `netsiege threshold --help`"
        )
    return run_all(read_sweeps("threshold", rest, _PURPOSE, _EPILOG, threshold=asked))
