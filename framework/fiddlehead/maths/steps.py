"""Functions that rise from 0 to 1, and stay there however far an easing overshoots."""


def saturate(value: float) -> float:
    return min(max(value, 0.0), 1.0)


def linear_step(value: float, start: float, end: float) -> float:
    return saturate((value - start) / (end - start))


def smoothstep(value: float) -> float:
    share = saturate(value)
    return share * share * (3 - 2 * share)
