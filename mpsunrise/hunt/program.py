"""The code under test, as a program or a Python function: run at one point, and stopped if it hangs."""

from __future__ import annotations

import math
import re
import shlex
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from flint import fmpq

from mpsunrise.errors import InputError
from mpsunrise.files import tsil_text
from mpsunrise.files.family_titles import function_of
from mpsunrise.files.names import find_function
from mpsunrise.hunt.kinematics import Kinematics
from mpsunrise.hunt.losses import read_values
from mpsunrise.hunt.marks import complex_root
from mpsunrise.hunt.parameters import Parameters
from mpsunrise.hunt.worker import Died, OutOfTime, Worker, ending, kill_group
from mpsunrise.selection import Selection
from mpsunrise.text import exact
from mpsunrise.text.numerals import Numeral, join_parts, parse_numeral

MAX_OUTPUT = 4 << 20  # bytes

Function = Callable[[Any], Mapping[str, Any]]

_PLACEHOLDER = re.compile(r"\{\{(\w+)\}\}|\{(\w+)\}")
_MASSES = tuple(f"m{j}" for j in range(1, 7))
_COMPLEX = (*_MASSES, *(f"{mass}sq" for mass in _MASSES), "s", "p2")
_KNOWN = (*_COMPLEX, *(f"{name}_im" for name in _COMPLEX), "mu2")


@dataclass(frozen=True)
class Answer:
    values: dict[str, Numeral]
    from_tsil: bool = False


@dataclass(frozen=True)
class Fault:
    """A run that gave no values to compare."""

    kind: str  # "crash", "hang" or "output"
    cause: str


@dataclass(frozen=True)
class Program:
    """A command line with placeholders. It is split into words once, and never given to a shell."""

    words: tuple[str, ...]
    placeholders: frozenset[str]
    lines: int
    selection: Selection | None = None

    @property
    def takes_masses(self) -> bool:
        return not self.placeholders.isdisjoint(_MASSES)

    @property
    def takes_complex(self) -> bool:
        return not self.placeholders.isdisjoint(("s_im", "p2_im"))

    @property
    def takes_momentum(self) -> bool:
        return not self.placeholders.isdisjoint(("s", "p2"))

    @property
    def complex_lines(self) -> frozenset[int]:
        return frozenset(j for j, mass in enumerate(_MASSES) if self.placeholders & {f"{mass}_im", f"{mass}sq_im"})

    def arguments(self, point: Kinematics | Parameters) -> list[str]:
        numbers = _numbers(point)

        def fill(found: re.Match[str]) -> str:
            return exact.text(numbers[found[2]]) if found[2] else f"{{{found[1]}}}"

        return [_PLACEHOLDER.sub(fill, word) for word in self.words]

    def run(self, point: Kinematics | Parameters, timeout: float) -> Answer | Fault:
        status, printed, complaints = _execute(self.arguments(point), timeout)
        last_words = _last_line(complaints or printed)
        if len(printed) > MAX_OUTPUT:
            return Fault("output", f"it printed more than {MAX_OUTPUT >> 20} MB")
        if status is None:
            return Fault("hang", f"it did not finish in {timeout:g} s")
        if status:
            return Fault("crash", ending(status) + (f": {last_words}" if last_words else ""))
        try:
            answer = _read_output(printed.decode("utf-8-sig", "replace"), self)
        except InputError as error:
            return Fault("output", f"its output cannot be read: {error}")
        hint = f" (its last line: {last_words})" if last_words else ""
        return answer if answer.values else Fault("output", f"it printed no line `name re im`{hint}")


def _numbers(point: Kinematics | Parameters) -> dict[str, fmpq]:
    """By placeholder."""
    if isinstance(point, Parameters):
        return {name: exact.to_real(number, name) for name, number in (*point.items(), ("mu2", point.mu2))}
    s, s_im = exact.to_real(point.s or 0, "s"), exact.to_real(point.s_im, "s_im")
    numbers = {"s": s, "p2": -s, "s_im": s_im, "p2_im": -s_im, "mu2": exact.to_real(point.mu2 or 0, "mu2")}
    for name, given in zip(_MASSES, point.arguments["masses2"], strict=False):
        square = exact.to_point(given, name)
        mass = complex_root(square)
        numbers |= {f"{name}sq": square.re, f"{name}sq_im": square.im, name: mass.re, f"{name}_im": mass.im}
    return numbers


def read_program(
    command: str, lines: object = None, selection: Selection | None = None, momentum: bool = True
) -> Program:
    try:
        words = tuple(shlex.split(command.replace("\\", "\\\\") if sys.platform == "win32" else command))
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None
    if operator := next((word for word in words if word in ("|", "||", "&&", "<", ">", ">>", "2>&1")), None):
        raise InputError(f"the command runs without a shell, so '{operator}' has no meaning; put it in a script")
    used = frozenset(found[2] for word in words for found in _PLACEHOLDER.finditer(word) if found[2])
    if selection:
        names = selection.parameters
        for other in sorted(used.difference(names, (f"{name}_im" for name in names), ["mu2"])):
            known = exact.brief(", ".join(f"{{{name}}}" for name in (*names, "mu2")), 300)
            raise InputError(
                f"the command has the unknown placeholder {{{exact.brief(other)}}}; there are {known}, and {{x_im}} "
                "for a parameter x. Double the braces to keep them"
            )
        for name in (name for name in names if f"{name}_im" in used and name not in used):
            raise InputError(f"the command has {{{name}_im}} but no {{{name}}}")
        return Program(words, used, 0, selection)
    if unknown := sorted(used.difference(_KNOWN)):
        raise InputError(
            f"the command has the unknown placeholder {{{exact.brief(unknown[0])}}}; there are {{m1}} to {{m6}}, "
            "{m1sq} to {m6sq}, {s}, {p2}, each with a twin such as {s_im}, and {mu2}. "
            "Double the braces to keep them"
        )
    present = [j for j, mass in enumerate(_MASSES, 1) if used & {mass, f"{mass}sq"}]
    for name in (name for name in _COMPLEX[:-2] if f"{name}_im" in used and name not in used):
        raise InputError(f"the command has {{{name}_im}} but no {{{name}}}")
    count = max(present, default=3) if lines is None else exact.to_integer(lines, "lines", 1, 6)
    for j in sorted(set(range(1, count + 1)).symmetric_difference(present)):
        raise InputError(f"the graph has {count} lines, but the command has {'no' if j <= count else 'a'} {{m{j}sq}}")
    momentum = momentum and 1 < count < 6
    if momentum and used.isdisjoint(("s", "p2")):
        vacuum = ", or give --no-momentum for the vacuum graph" * (count == 3)
        raise InputError(f"the command has no placeholder for the momentum; add {{s}} or {{p2}}{vacuum}")
    if not momentum and not used.isdisjoint(("s", "p2", "s_im", "p2_im")):
        raise InputError(f"the {'tadpole' if count == 1 else 'vacuum graph'} has no momentum, but the command has one")
    return Program(words, used, count)


@contextmanager
def calling(function: Function, timeout: float | None) -> Iterator[Callable[[Any], Answer | Fault]]:
    """Calls go to another process, unless `timeout` is None."""
    worker = Worker(partial(_call, function), apart=timeout is not None)

    def call(point: Any) -> Answer | Fault:
        try:
            return worker.call(point, timeout or math.inf)
        except OutOfTime as error:
            return Fault("hang", str(error))
        except Died as error:
            return Fault("crash", str(error))

    with closing(worker):
        yield call


def _call(function: Function, point: Any) -> Answer | Fault:
    try:
        values = function(point)
    except (Exception, SystemExit) as error:
        return Fault("crash", exact.brief(f"it raised {type(error).__name__}: {error}", 300))
    try:
        numerals = read_values(values)
    except InputError as error:
        return Fault("output", str(error))
    return Answer(numerals) if numerals else Fault("output", "it returned no values")


def _execute(words: list[str], timeout: float) -> tuple[int | None, bytes, bytes]:
    """The exit status, or None after `timeout`; standard output; and the end of standard error."""
    pipe = subprocess.PIPE
    try:
        child = subprocess.Popen(words, 0, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot run '{exact.brief(words[0], 200)}': {getattr(error, 'strerror', error)}") from None
    printed, complaints = bytearray(), bytearray()

    def stop() -> None:
        kill_group(child.pid)
        child.kill()

    def drain(stream: IO[bytes], kept: bytearray) -> None:
        with stream:
            while len(kept) <= MAX_OUTPUT and (more := stream.read(1 << 16)):
                kept += more
                del complaints[:-4096]
        if len(kept) > MAX_OUTPUT:
            stop()

    streams = ((child.stdout, printed), (child.stderr, complaints))
    readers = [threading.Thread(target=drain, args=pair, daemon=True) for pair in streams]
    try:
        for reader in readers:
            reader.start()
        status: int | None = child.wait(timeout)
    except subprocess.TimeoutExpired:
        status = None
    finally:
        stop()  # also after a clean exit: what it left running would hold the pipes open
        child.wait()
    for reader in readers:
        reader.join(timeout)
    return status, bytes(printed), bytes(complaints)


def _last_line(output: bytes) -> str:
    return exact.brief(output[-4096:].decode(errors="replace").strip().rpartition("\n")[2], 300)


def _read_output(text: str, program: Program) -> Answer:
    """The text of TSIL or 3VIL, or lines `name re im`. A line that begins with no function's name is passed over."""
    if not program.selection and re.search(r"(?m)^\s*qq\s*=", text):
        return Answer(tsil_text.read_values(text), from_tsil=True)
    values: dict[str, Numeral] = {}
    for line in text.splitlines():
        found = re.fullmatch(r"((?:[\w\[\]/+-]|\([-0-9,; ]*\)){1,66})(?:\s*[=:]\s*|\s+)(\S.*)", line.strip())
        if not found or not (name := _name_of(found[1], program)):
            continue
        parts = found[2].split()
        if name in values:
            raise InputError(f"{name} is printed twice")
        is_pair = len(parts) == 2 and "," not in found[2]
        numerals = [parse_numeral(part) for part in (parts if is_pair else [found[2]])]
        values[name] = join_parts(numerals[0], numerals[1]) if is_pair else numerals[0]
    return Answer(values)


def _name_of(word: str, program: Program) -> str | None:
    """In `s = 9`, a program is repeating its input, not giving the function S. Nor is `I` one beside a sunrise."""
    if (selection := program.selection) is None:
        found = None if word in ("s", "a", "b", "h", "i") else find_function(word)
        is_chance = found and found.is_small and not found.is_expected(program.lines, program.takes_momentum)
        return word if found and not is_chance else None
    function = None if word in selection.parameters else function_of(selection, word)
    return function.name if function else None
