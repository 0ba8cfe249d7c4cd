"""What the machine can do. Every value is complex; a truth is 1 or 0, and is read from the real part."""

from enum import IntEnum


class Op(IntEnum):
    COPY = 0
    ADD = 1
    SUBTRACT = 2
    MULTIPLY = 3
    DIVIDE = 4
    SQUARE = 5
    SCALE_PARTS = 6  # (x × a, y × b), by (a, b)
    FLIP = 7  # (y, x)
    REAL = 8
    FOLD = 9  # (|x|, |y|)
    NORM = 10  # x² + y²
    FLOOR = 11  # of each part

    LESS = 12
    AT_MOST = 13
    WITHIN = 14  # whether the first's norm is at most the second
    DIFFERS = 15  # in either part
    SELECT = 16  # the second if the first is true, or else the third
    RANDOM = 17  # from a point and a number
    GATHER = 18  # for the Julia plugin's patterns

    SQRT = 19
    EXP = 20
    LOG = 21
    SIN = 22
    COS = 23
    TAN = 24

    # Leaves, which are never run.
    NUMBER = 25
    POINT = 26
    STEPS = 27  # taken so far
    VARIABLE = 28
