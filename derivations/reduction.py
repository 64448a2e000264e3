"""Laporta's elimination: solve each identity for its most complicated integral."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

from derivations.algebra import Combination
from derivations.identities import Powers

PRIME = 2**61 - 1
SAMPLE = tuple(pow(3, 1000 + 37 * i * i, PRIME) for i in range(7))


@cache
def complexity(powers: Powers) -> tuple[Any, ...]:
    """Fewer lines are simpler; then fewer numerators, so that the masters have squared lines as in the paper."""
    lines = tuple(a > 0 for a in powers)
    return sum(lines), lines, -sum(a for a in powers if a < 0), sum(a for a in powers if a > 0), powers


class Reducer:
    """Rewrites integrals as the simplest ones that the identities allow.

    A rehearsal with numbers modulo a prime finds which identity determines which integral, so that only the few that
    are needed get solved in symbols. It merely chooses: a result is an exact linear combination of identities.
    """

    def __init__(self, identities: Iterable[Combination]) -> None:
        self._source: dict[Powers, tuple[int, Combination]] = {}
        self._rules: dict[Powers, Combination] = {}
        rehearsed: dict[Powers, dict[Powers, int]] = {}
        ordered = sorted(filter(None, identities), key=lambda row: sorted(map(complexity, row.terms), reverse=True))
        for identity in ordered:
            row = {key: int(c(*SAMPLE)) % PRIME for key, c in identity.terms.items()}
            while known := [key for key in row if key in rehearsed]:
                key = max(known, key=complexity)
                factor = row.pop(key)
                for other, c in rehearsed[key].items():
                    row[other] = (row.get(other, 0) + factor * c) % PRIME
                    if not row[other]:
                        del row[other]
            if row:
                pivot = max(row, key=complexity)
                factor = -pow(row.pop(pivot), -1, PRIME)
                rehearsed[pivot] = {key: c * factor % PRIME for key, c in row.items()}
                self._source[pivot] = len(self._source), identity

    def reduce(self, value: Combination) -> Combination:
        return self._reduced(value, len(self._source))

    def _reduced(self, value: Combination, count: int) -> Combination:
        """By the first `count` rules."""
        while known := [key for key in value.terms if key in self._source and self._source[key][0] < count]:
            key = max(known, key=complexity)
            value = value.substituted(key, self._rule(key))
        return value

    def _rule(self, key: Powers) -> Combination:
        if key not in self._rules:
            position, identity = self._source[key]
            self._rules[key] = self._reduced(identity, position).solved_for(key)
        return self._rules[key]
