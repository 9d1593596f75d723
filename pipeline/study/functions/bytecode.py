"""Reading compiled code: what it does apart from its layout, and which names it reaches for."""

import dis
import re
import sys
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any, NamedTuple

# The compiler chooses among these by the layout of the lines, and by whether an import stands in
# the same file or in another cell of a notebook.
_WITHOUT_MEANING = {"NOP", "EXTENDED_ARG", "PUSH_NULL", "NOT_TAKEN"}
_SAME_AS = {
    "LOAD_METHOD": "LOAD_ATTR",
    "LOAD_SMALL_INT": "LOAD_CONST",
    **dict.fromkeys(("LOAD_FAST_CHECK", "LOAD_FAST_BORROW"), "LOAD_FAST"),
}
_PAIRS = {
    "LOAD_FAST_LOAD_FAST": ("LOAD_FAST", "LOAD_FAST"),
    "LOAD_FAST_BORROW_LOAD_FAST_BORROW": ("LOAD_FAST", "LOAD_FAST"),
    "STORE_FAST_LOAD_FAST": ("STORE_FAST", "LOAD_FAST"),
    "STORE_FAST_STORE_FAST": ("STORE_FAST", "STORE_FAST"),
}
_OPPOSITE = {"POP_JUMP_IF_TRUE": "POP_JUMP_IF_FALSE", "POP_JUMP_IF_NOT_NONE": "POP_JUMP_IF_NONE"}
_GO_TO = {"JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT"}
_ENDS = {"RETURN_VALUE", "RAISE_VARARGS", "RERAISE"}
_MOVES = {"SWAP", "STORE_FAST", "POP_TOP"}
_CALLS_WITH_ONE = ("PRECALL", 1), ("CALL", 1)
_CONSTANTS = {"LOAD_CONST", "KW_NAMES"}
_JUMPS = {dis.opname[code] for code in (*dis.hasjrel, *dis.hasjabs)}
_GLOBALS = {"LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"}
_CELLS = {"LOAD_DEREF", "LOAD_CLASSDEREF", "LOAD_FROM_DICT_OR_DEREF"}
_QUERIED = re.compile(r"@(\w+)")  # pandas reads the variable K for `query("a > @K")`.


class Use(NamedTuple):
    """A use of a global, a cell or an import in the body, as in `a.b.c` or `a.b.c("text")`."""

    root: str  # The variable. For an import, the word `import` and the module.
    attributes: tuple[str, ...] = ()
    text: str | None = None  # Its only argument, if it is called with a constant text.


class Reach(NamedTuple):
    """What a function's code names, with that of the functions inside it."""

    names: frozenset[str]  # Of globals and attributes alike.
    globals: frozenset[str]
    uses: list[Use]
    imports: list[tuple[str, tuple[str, ...]]]  # Each module, and what is taken `from` it.


class _Step(NamedTuple):
    name: str
    value: Any  # For a jump, the place of the step that it leads to.


def reach(code: CodeType) -> Reach:
    names = frozenset(name for inner in _nested(code) for name in inner.co_names)
    steps = [step for inner in _nested(code) for step in _steps(inner)[0]]
    read = {value for name, value in steps if name in _GLOBALS}
    if not names.isdisjoint({"query", "eval"}):
        read.update(x for _, text in steps if type(text) is str for x in _QUERIED.findall(text))
    imports, bound = _imports(steps)
    uses = [use for variable, use in bound if variable is None]
    for place, (name, value) in enumerate(steps):
        if name in _GLOBALS | _CELLS:
            uses += _followed(Use(value), steps, place + 1)
        if name in _CELLS or name == "LOAD_FAST":
            for use in (use for variable, use in bound if variable == value):
                uses += _followed(use, steps, place + 1)
    return Reach(names, frozenset(read), list(dict.fromkeys(uses)), imports)


def _imports(
    steps: list[_Step],
) -> tuple[list[tuple[str, tuple[str, ...]]], list[tuple[str | None, Use]]]:
    """Return the imports, and the local variable that each binds. None stands for any other."""
    imports: list[tuple[str, tuple[str, ...]]] = []
    bound, use, unbound = [], Use(""), False
    for place, (name, value) in enumerate(steps):
        if name == "IMPORT_NAME":
            module, taken = "." * steps[place - 2].value + value, steps[place - 1].value or ()
            imports.append((module, taken))
            use, unbound = Use(f"import {module if taken else module.partition('.')[0]}"), True
        elif name == "IMPORT_FROM":  # Also each step of `import a.b.c as d`.
            use, unbound = Use(use.root, (value,) if taken else (*use.attributes, value)), True
        elif unbound and name.startswith("STORE_"):
            bound.append((value if name in ("STORE_FAST", "STORE_DEREF") else None, use))
            unbound = False
    return imports, bound


def _followed(use: Use, steps: list[_Step], at: int) -> Iterator[Use]:
    """Yield the use with the attributes that the next steps take of it."""
    while steps[at].name in ("LOAD_ATTR", "STORE_ATTR", "COPY"):  # COPY, as in `a.b += 1`.
        if steps[at].name != "COPY":
            use = Use(use.root, (*use.attributes, steps[at].value))
        if steps[at].name == "STORE_ATTR":
            break
        at += 1
    name, value = steps[at]
    if name == "LOAD_CONST" and type(value) is str and steps[at + 1] in _CALLS_WITH_ONE:
        yield use._replace(text=value)
    elif name != "CONTAINS_OP":  # `x in a.b` takes nothing out.
        yield use


def words(code: CodeType, describe: Callable[[Any], str]) -> Iterator[str]:
    """Yield texts that differ where two pieces of code do. `describe` is given the constants."""
    steps, handlers = _steps(code)

    def argument(step: _Step) -> str:
        return describe(step.value) if step.name in _CONSTANTS else repr(step.value)

    yield repr(code.co_varnames[: code.co_argcount + code.co_kwonlyargcount])
    if sys.version_info >= (3, 12):
        yield from _flow(steps, handlers, argument)
        return
    for step in steps:  # Stored digests depend on this form.
        yield from (step.name, argument(step))
    yield from map(repr, handlers)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _steps(code: CodeType) -> tuple[list[_Step], list[list[Any]]]:
    """Return the plain steps, and the start, end and handler of each guarded stretch."""
    bytecode = dis.Bytecode(code)
    steps: list[_Step] = []
    place = {}
    for instruction in bytecode:
        place[instruction.offset] = len(steps)
        name, value = _SAME_AS.get(instruction.opname, instruction.opname), instruction.argval
        if instruction.opcode in dis.hasconst and instruction.arg is not None:
            value = code.co_consts[instruction.arg]
        if name in _PAIRS:
            steps += map(_Step, _PAIRS[name], value)
        elif name == "RETURN_CONST":
            steps += _Step("LOAD_CONST", value), _Step("RETURN_VALUE", None)
        elif (name, value) == ("STORE_NAME", "__firstlineno__"):
            steps.pop()
        elif name not in _WITHOUT_MEANING:
            steps.append(_Step(name, value))
    entries = bytecode.exception_entries  # type: ignore[attr-defined]
    return (
        [_Step(name, place[value] if name in _JUMPS else value) for name, value in steps],
        [[place.get(offset) for offset in entry[:3]] for entry in entries],
    )


def _flow(
    steps: list[_Step], handlers: list[list[Any]], argument: Callable[[_Step], str]
) -> Iterator[str]:
    """Yield the smallest graph of steps that does the same, numbered as it is walked.

    From Python 3.12, line breaks decide which blocks are copied and how jumps are chained.
    """
    guard = {at: to for start, end, to in handlers for at in range(start, end or len(steps))}

    def landing(at: int) -> int:
        for _ in steps:  # An empty loop jumps for ever.
            if steps[at].name not in _GO_TO:
                break
            at = steps[at].value
        return at

    def node(at: int) -> tuple[str, list[int]]:
        name, value = step = steps[at]
        if name in _MOVES:
            run = []
            while steps[at].name in _MOVES:
                run.append(steps[at])
                at = landing(at + 1)
            return _moved(run), [at]
        after = [] if name in _ENDS | _GO_TO else [at + 1]
        if name in _JUMPS:
            after = [value, *after] if name in _OPPOSITE else [*after, value]
            label = _OPPOSITE.get(name, name)
        else:
            label = f"{name} {argument(step)}"
        if at in guard and name not in ("LOAD_CONST", "RETURN_VALUE"):  # Those cannot raise.
            after.append(guard[at])
        return label, list(map(landing, after))

    nodes: dict[int, tuple[str, list[int]]] = {}
    waiting = [landing(0)]
    while waiting:
        if (at := waiting.pop()) not in nodes:
            nodes[at] = node(at)
            waiting += nodes[at][1]
    kind, count = dict.fromkeys(nodes, 0), 0
    while count < (count := len(set(kind.values()))):
        kinds: dict[tuple[Any, ...], int] = {}
        kind = {
            at: kinds.setdefault((label, *(kind[to] for to in after)), len(kinds))
            for at, (label, after) in nodes.items()
        }
    number, order = {kind[landing(0)]: 0}, [landing(0)]
    for at in order:
        label, after = nodes[at]
        for to in after:
            if kind[to] not in number:
                number[kind[to]] = len(order)
                order.append(to)
        yield f"{label} {[number[kind[to]] for to in after]}"


def _moved(run: list[_Step]) -> str:
    """Say where swaps, stores and pops leave the values of the stack, in whatever order."""
    depth = len(run) + max((value for name, value in run if name == "SWAP"), default=0)
    stack, stored = list(range(depth, 0, -1)), {}
    for name, value in run:
        if name == "SWAP":
            stack[-1], stack[-value] = stack[-value], stack[-1]
        elif name == "STORE_FAST":
            stored[value] = stack.pop()
        else:
            stack.pop()
    changed = [(depth - at, value) for at, value in enumerate(stack) if value != depth - at]
    return f"MOVE {depth - len(stack)} {sorted(stored.items())} {changed}"
