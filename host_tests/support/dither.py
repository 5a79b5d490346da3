"""Judging dither by the duties that a bus's model holds as time passes."""

import itertools

GREYS = range(1, 33)


def ideal(value, gamma=2.2):
    return (value / 255) ** gamma * 255


def means(samples):
    """Each output's mean duty, from samples of (time, duties) that last until the next."""
    spans = [after[0] - before[0] for before, after in itertools.pairwise(samples)]
    return [
        sum(span * duty for span, duty in zip(spans, column, strict=False)) / sum(spans)
        for column in zip(*(duties for _, duties in samples), strict=True)
    ]


def flashes(samples, output):
    """The times at which an output's duty rises."""
    pairs = itertools.pairwise(samples)
    return [after[0] for before, after in pairs if after[1][output] > before[1][output]]


def check_dark_greys(levels):
    """`levels` are the mean duties of `GREYS` at gamma 2.2. Near ones do not count as distinct."""
    assert max(abs(level - ideal(grey)) for grey, level in zip(GREYS, levels, strict=True)) < 0.2
    distinct = [min(levels)]
    for level in sorted(levels):
        if level > distinct[-1] + 0.05:
            distinct.append(level)
    assert len(distinct) >= 16
