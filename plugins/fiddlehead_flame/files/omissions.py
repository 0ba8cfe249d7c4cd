"""What a flame file asks for and does not get. An attribute that is not applied is named, unless it changes nothing."""

import itertools
import math
import re
from collections.abc import Collection, Iterable
from xml.etree.ElementTree import Element

from fiddlehead_flame.variations import POST, PRE, forms, stage_of

MOST_NAMED, LONGEST_NAME = 12, 40  # in one list of a notice
IDENTITY = "1 0 0 1 0 0"
# These variations change nothing but depth. `depth.py` names any other that would have read it.
DEPTH_ONLY = frozenset(form for name in ("zblur", "zcone", "zscale", "ztranslate") for form in forms(name))

_HARMLESS = re.compile(
    "|".join(
        [
            # Labels, and the state of an editor
            "name|layer_name|nick|url|id|notes|genebank|gen|brood|parents|version|plugins|singularity|varset|meta_info_.*",
            "flam3h_.*|grad_edit_.*|gradientEditor.*|(quality|resolution)_profile|mirror_pre_post_translations",
            # Animation between flames
            "time|fps|frame|frame_count|stagger|(palette_)?interpolation(_type|_space)?|temporal_.*",
            # How many samples are taken and how they are smoothed, and other outputs than the picture
            "quality|passes|batches|enable_de|antialias_.*|filter_(type|indicator|sharpness|low_density)",
            "(ai_post|post_optix)_denoiser.*|zbuffer_.*",
            # Depth, which a camera that looks straight down does not see
            "flatten|new_linear|preserve_z|material(_speed)?",
            *sorted(DEPTH_ONLY),
            # The details of a feature that is named itself if it is on
            "cam_dof_.*|new_dof|cam_[xyz]focus|cam_zdim(color|dist)|post_blur_(fade|falloff)|post_bokeh_.*",
            "(post_symmetry|stereo3d|mixer|shading|sld_render|motion_blur|wfield)_.*|.*Curve_.*|mod_.*_speed",
            "targetcolor|var_color|var_order",
        ]
    )
)
# The values at which a setting does nothing, or is its program's default for what we do our own way.
_NEUTRAL: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(["contrast", "saturation", "fg_opacity", "intensity_adjust", "rand_range"], ("1",)),
    **dict.fromkeys(["balancing_red", "balancing_green", "balancing_blue"], ("1",)),
    **dict.fromkeys(["weight", "density", "enabled", "normal"], ("1",)),
    **dict.fromkeys(["yzCoefs", "yzPost", "zxCoefs", "zxPost"], (IDENTITY,)),
    **dict.fromkeys(["post_symmetry_type", "stereo3d_mode", "wfield_type"], ("NONE", "0")),
    **dict.fromkeys(["sld_render_enabled", "motion_blur_length"], ("0",)),
    "mixer_mode": ("OFF",),
    "shading_shading": ("FLAT",),
    "color_type": ("UNSET", "DIFFUSION", "NONE"),
    "filter_shape": ("gaussian",),
    "filter_kernel": ("GAUSSIAN", "MITCHELL_SMOOTH"),
    "palette_mode": ("step", "linear"),
    "white_level": ("200", "220"),
    "low_density_brightness": ("0.24",),
    "fuse": ("15",),
    "sub_batch_size": ("10000", "10240"),
    "log_base": (str(math.e),),
}
# JWildfire repeats in a number the stage that a variation's name gives.
_PRIORITY, _STAGE_PRIORITIES = "_fx_priority", {PRE: "-1", POST: "1"}
# Curves of colour, with the numbers that each point has. They do nothing if every point is on the diagonal.
_CURVES = {"curves": 3, "overall_curve": 2, "red_curve": 2, "green_curve": 2, "blue_curve": 2}


class Omissions:
    def __init__(self) -> None:
        self.variations: dict[str, None] = {}
        self._phrases: dict[str, None] = {}
        self._settings: dict[str, None] = {}

    def add(self, phrase: str) -> None:
        self._phrases[phrase] = None

    def add_setting(self, name: str, value: str) -> None:
        if not is_idle(name, value):
            self._settings[name] = None

    def add_others(self, element: Element, attributes: Collection[str], children: Collection[str] = ()) -> None:
        """All of an element's attributes and children but these, which have been applied."""
        for name, value in element.attrib.items():
            if name not in attributes:
                self.add_setting(name, value)
        self._settings |= {f"<{child.tag}>": None for child in element if child.tag not in children}

    def __str__(self) -> str:
        lists = {"unknown variation": self.variations, "setting": self._settings}
        named = [f"the {kind}{'s' * (len(names) > 1)} {_listed(names)}" for kind, names in lists.items() if names]
        return "; ".join([*named, *itertools.islice(self._phrases, MOST_NAMED)])


def _listed(names: Collection[str]) -> str:
    first = ", ".join(name[:LONGEST_NAME] for name in itertools.islice(names, MOST_NAMED))
    return first + f" and {len(names) - MOST_NAMED:,} more" * (len(names) > MOST_NAMED)


def is_idle(name: str, value: str) -> bool:
    """Whether an attribute changes nothing. An unknown one is taken to be off at 0."""
    if name in _CURVES:
        words = value.split()
        return _are_same(words[:: _CURVES[name]], words[1 :: _CURVES[name]])
    if name.endswith("Curve_enabled") and not name.startswith("gradientEditor"):
        return value != "true"
    if name.endswith(_PRIORITY) and _are_same([value], [_STAGE_PRIORITIES.get(stage_of(name), "0")]):
        return True
    if name not in _NEUTRAL and (not value.strip() or _HARMLESS.fullmatch(name)):
        return True
    return any(_are_same(value.split(), each.split()) for each in _NEUTRAL.get(name, ("0", "false")))


def is_zero(value: str) -> bool:
    return _are_same([value], ["0"])


def _are_same(first: Iterable[str], second: Iterable[str]) -> bool:
    try:
        pairs = zip(first, second, strict=True)
        return all(a == b or math.isclose(float(a), float(b), rel_tol=1e-5) for a, b in pairs)
    except ValueError:
        return False
