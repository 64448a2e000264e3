"""The outcome of a check as one JSON object, and the same as text."""

from __future__ import annotations

import io
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from statistics import median_low
from typing import Any

import mpmath
from rich.console import Console
from rich.table import Table

from mpsunrise.agreement import diverges, is_unresolved
from mpsunrise.check.compare import Comparison, Outcome, Subject
from mpsunrise.check.mistakes.search import Mistake
from mpsunrise.files.rows import ONE, FilePoint
from mpsunrise.files.survey import DOUBLE_DIGITS
from mpsunrise.ode.point import Point
from mpsunrise.text.decimals import Printed, printed
from mpsunrise.text.exact import brief, text
from mpsunrise.text.wrapping import wrapped, wrapped_command
from mpsunrise.value import Value


def worst_first(comparisons: Sequence[Comparison]) -> list[Comparison]:
    return sorted(comparisons, key=lambda comparison: (comparison.passed, comparison.digits))


def as_json(outcome: Outcome, mistakes: Sequence[Mistake]) -> dict[str, Any]:
    return {
        "passed": outcome.passed,
        "summary": _summary(outcome),
        "mistakes": [asdict(mistake) for mistake in mistakes],
        "rows": [_fields(comparison, outcome.subject) for comparison in worst_first(outcome.comparisons)],
        "skipped": [
            {"file": skip.row.file, "line": skip.row.line, "name": skip.row.name, "reason": skip.reason}
            for skip in outcome.skipped
        ],
        "unused_columns": [
            {"file": reading.file, "title": title, "has_numbers": has_numbers}
            for reading in outcome.readings
            for title, has_numbers in reading.unused.items()
        ],
        "remarks": [{"file": r.file, "words": words} for r in outcome.readings for words in r.remarks],
        "caveats": list(_caveats(outcome)),
    }


def worst_rows(outcome: Outcome, shown: int, width: int | None = None) -> str:
    """The first half of the text, which need not wait for the search for mistakes. `width` is the terminal's."""
    ranked = worst_first(outcome.comparisons)
    parts = [_table(ranked[:shown], outcome.subject, _summary(outcome)["files"] > 1, width)] if shown else []
    if not outcome.passed:
        parts.append("\n".join(_worst(ranked[0], outcome.subject, width)))
    return "".join(part + "\n\n" for part in parts)


def conclusion(outcome: Outcome, mistakes: Sequence[Mistake], width: int | None = None) -> str:
    summary = _summary(outcome)
    lines = [line for mistake in mistakes for line in _mistake(mistake, summary["files"] > 1)] + [""] * bool(mistakes)
    last = " ".join([_verdict(summary), *_caveats(outcome)])
    return "\n".join(wrapped("", line, width, 2) for line in [*lines, *skipped_lines(outcome), *_notes(outcome), last])


def skipped_lines(outcome: Outcome) -> Iterator[str]:
    for reason, count in Counter(skip.reason for skip in outcome.skipped).items():
        rows = [skip.row for skip in outcome.skipped if skip.reason == reason]
        names = brief(", ".join(dict.fromkeys(row.name for row in rows)), 100)
        yield f"Not compared ({reason}): {_count(count, 'value')} of {names}, first in {rows[0].place}."


def _summary(outcome: Outcome) -> dict[str, Any]:
    comparisons = outcome.comparisons
    failed = [comparison for comparison in comparisons if not comparison.passed]
    digits = [comparison.digits for comparison in comparisons if comparison.ours]
    return {
        "compared": len(comparisons),
        "passed": len(comparisons) - len(failed),
        "failed": len(failed),
        "not_evaluated": sum(comparison.ours is None for comparison in failed),
        "skipped": len(outcome.skipped),
        "no_digits": sum(comparison.tests_no_digit for comparison in comparisons),
        "points": len({comparison.row.point for comparison in comparisons}),
        "files": len({comparison.row.file for comparison in comparisons}),
        "failed_files": len({comparison.row.file for comparison in failed}),
        "fewest_digits": _tenths(min(digits)) if digits else None,
        "median_digits": _tenths(median_low(digits)) if digits else None,
    }


def _fields(comparison: Comparison, subject: Subject) -> dict[str, Any]:
    row, ours = comparison.row, comparison.ours
    return {
        "file": row.file,
        "line": row.line,
        "name": comparison.label,
        "passed": comparison.passed,
        "digits": _tenths(comparison.digits) if ours else None,
        "at_least": bool(ours and is_unresolved(row.value, ours) and math.isfinite(comparison.digits)),
        "claimed": _tenths(comparison.claim),
        "claim_from": comparison.basis,
        "theirs": row.value.text,
        "ours": asdict(_as_theirs(ours, row.factor, _digits_shown(comparison))) if ours else None,
        "problem": comparison.problem or None,
        **subject.inputs(row.point),
    }


def _as_theirs(ours: Value, factor: Point, digits: int) -> Printed:
    """In the file's normalisation. The factor is a power of i times one of 2, so a double holds it."""
    if factor == ONE or diverges(ours):
        return printed(ours.value, ours.error, digits)
    number = complex(float(factor.re), float(factor.im))
    return printed(
        mpmath.fmul(ours.value, number, exact=True), mpmath.fmul(ours.error, abs(number), exact=True), digits
    )


def _digits_shown(comparison: Comparison) -> int:
    return math.ceil(max(comparison.claim, min(comparison.digits, comparison.row.value.digits or 0))) + 1


def _tenths(digits: float) -> float | None:
    """Rounded down, so that a value that fails never shows the digits that it claims. None stands for all."""
    return math.floor(digits * 10 + 1e-8) / 10 if math.isfinite(digits) else None


def _table(comparisons: Sequence[Comparison], subject: Subject, with_file: bool, width: int | None) -> str:
    rows = [["", "file", "line", "name", "digits", "claimed", *subject.headings]]
    for comparison in comparisons:
        fields = _fields(comparison, subject)
        digits = "all" if fields["digits"] is None else ">" * fields["at_least"] + str(fields["digits"])
        if comparison.ours is None:
            digits = "unknown"
        elif comparison.row.value.kind == "nan":
            digits = "NaN"
        rows.append(
            [
                *("ok" if comparison.passed else "FAIL", fields["file"]),
                *(str(fields["line"]), brief(comparison.label), digits, f"{fields['claimed']:g}"),
                *subject.location(comparison.row.point),
            ]
        )
    lines = _aligned([[row[0], *row[2 - with_file :]] for row in rows])
    if width is None or max(map(len, lines)) <= width:
        return "\n".join(lines)
    # The file and the last column go below each row.
    header, *heads = _aligned([[row[0], *row[2:-1]] for row in rows])
    lines = [wrapped("", header, width, 6)]
    for head, row in zip(heads, rows[1:], strict=True):
        lines += [wrapped("", head, width, 6), wrapped(" " * 6, row[-1] + f", in {row[1]}" * with_file, width)]
    return "\n".join(lines)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    grid = Table(*rows[0], box=None, pad_edge=False)
    for row in rows[1:]:
        grid.add_row(*row)
    page = io.StringIO()
    console = Console(file=page, width=1000, color_system=None, markup=False, emoji=False, force_jupyter=False)
    console.print(grid, highlight=False)
    return [line.rstrip() for line in page.getvalue().splitlines()]


def _worst(comparison: Comparison, subject: Subject, width: int | None) -> Iterator[str]:
    fields = _fields(comparison, subject)
    yield wrapped("Worst: ", f"{brief(comparison.label)} in {comparison.row.place}", width)
    yield wrapped("  theirs  ", brief(fields["theirs"], 2000), width)
    if (ours := fields["ours"]) is None:
        yield wrapped("  ours    ", f"not evaluated: {comparison.problem}", width)
    else:
        yield wrapped("  ours    ", ours["re"] if ours["im"] == "0" else f"({ours['re']}, {ours['im']})", width)
    yield wrapped_command("  from    ", subject.command(comparison, _digits_shown(comparison)), width)
    if comparison.row.label:
        times = f"{text(comparison.row.factor)} times " * (comparison.row.factor != ONE)
        yield wrapped("  as      ", times + comparison.name, width)


def _mistake(mistake: Mistake, with_file: bool) -> Iterator[str]:
    yield f"Likely mistake{f' in {mistake.file}' * with_file}: {mistake.words}."
    yield f"  This gives {mistake.explained} of the {_count(mistake.tried, 'failing value')} tried."


def _notes(outcome: Outcome) -> Iterator[str]:
    failed = [comparison for comparison in outcome.comparisons if not comparison.passed]
    if any(comparison.basis == "printed" for comparison in outcome.comparisons):
        yield "Where no digits are claimed, a value is held to all but two of those it prints; --digits sets the claim."
    if any(c.basis == "printed" and c.row.is_double for c in outcome.comparisons):
        yield f"Doubles that are printed with more digits than they have are held to {DOUBLE_DIGITS}."
    if empty := sum(c.row.is_empty or (c.row.empty_im == "nan" and c.row.value.kind == "nan") for c in failed):
        yield f"{_count(empty, 'failing value')}: a cell is empty, which is how pandas writes NaN. See --allow-empty."
    if short := sum(0 < (c.row.value.digits or 0) <= c.digits for c in failed):
        yield f"{_count(short, 'failing value')}: right as far as printed, but printed with fewer digits than claimed."
    if any(comparison.row.slack and comparison.digits < 12 and _has_tiny_input(comparison) for comparison in failed):
        yield "TSIL and 3VIL print their inputs to 12 decimals. If one had more, the file no longer states the point."


def _caveats(outcome: Outcome) -> Iterator[str]:
    """How the check was less than it may seem. These end the last line."""
    vacuous = Counter(c.basis == "error" for c in outcome.comparisons if c.tests_no_digit)
    if vacuous[True]:
        yield f"The error column makes the check empty for {_count(vacuous[True], 'value')}: no digit is tested."
    if vacuous[False]:
        yield f"No digit is tested in {_count(vacuous[False], 'value')}."
    left_out = [_count(len(outcome.skipped), "value")] * bool(outcome.skipped)
    if titles := list(dict.fromkeys(title for reading in outcome.readings for title in reading.possible_values)):
        left_out.append(f"{_count(len(titles), 'column')} ({brief(', '.join(titles), 100)})")
    if left_out:
        yield f"Not compared: {' and '.join(left_out)}."
    if zeros := sum(c.passed and bool(c.row.empty_im) for c in outcome.comparisons):
        yield f"{_count(zeros, 'empty imaginary part')} taken as 0."


def _has_tiny_input(comparison: Comparison) -> bool:
    point = comparison.row.point
    if not isinstance(point, FilePoint):
        return False
    inputs = (*point.masses, *([point.s.re] if point.momentum is not None else []))
    return any(Point.of(x).norm() * 10**6 < 1 for x in inputs)


def _verdict(summary: dict[str, Any]) -> str:
    scope = f"{_count(summary['compared'], 'value')} at {_count(summary['points'], 'point')}"
    if summary["files"] > 1:
        scope += f" in {summary['files']} files"
    if summary["failed"]:
        verdict = f"FAILED: {summary['failed']} of {scope}"
        verdict += f" ({_count(summary['failed_files'], 'file')} with a failure)" * (summary["files"] > 1)
        verdict += f"; {summary['not_evaluated']} could not be evaluated" * bool(summary["not_evaluated"])
    else:
        verdict = f"Passed: {scope}"
    if summary["fewest_digits"] is None:
        return verdict + "."
    median = "all" if summary["median_digits"] is None else summary["median_digits"]
    return f"{verdict}. Digits that agree: fewest {summary['fewest_digits']}, median {median}."


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
