"""CSS's colour functions, such as 'rgb(255 128 0 / 50%)' and 'oklch(70% 0.2 40)'."""

import math

_SRGB_SPACES = ("srgb", "hsl", "hwb")
_NOISE_DIGITS = 6  # so that a level which is exactly a half rounds up, however it was reached


def channels(text: str) -> list[float] | None:
    """Red, green, blue and alpha; None if the text is no such function. Colour is rounded to 8 bits.

    A colour from a wider space is brought inside sRGB. One given in sRGB is left for the caller to check.
    """
    import coloraide

    try:
        given = coloraide.Color(text)
        color = given.convert("srgb") if given.space() in _SRGB_SPACES else given.convert("srgb").clip()
        levels = [math.floor(round(255 * channel, _NOISE_DIGITS) + 0.5) for channel in color.coords(nans=False)]
    except (ValueError, OverflowError):
        return None
    return [*(level / 255 for level in levels), color.alpha(nans=False)]
