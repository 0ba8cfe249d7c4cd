import os
import shutil
import subprocess
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead_flame import Flame, Map, affines, write_flames
from fiddlehead_flame.flame import genome_of
from fiddlehead_flame.render.survey import survey
from fiddlehead_ifs import IFS
from pictures import centroid, difference, picture, still

RED = '<palette count="1" format="RGB">FF0000</palette>'
DOT = '<xform weight="1" blur="0.05" coefs="1 0 0 1 0 0" post="1 0 0 1 1 0.5"/>'
RICH = """<flame name="rich" nick="someone" size="96 64" center="0.1 -0.2" scale="14" zoom="0.5" rotate="30"
  supersample="2" filter="0.8" background="0.1 0 0.2" brightness="6" gamma="3" vibrancy="0.8" highlight_power="1"
  palette_mode="linear" quality="200">
  <xform weight="2" color="0" julian="0.8" julian_power="3" coefs="0.8 0.3 -0.2 0.9 0.4 -0.1" chaos="1 0.5">
    <motion motion_function="hill" motion_frequency="2" julian="0.1" coefs="0 0 0 0 0.1 0"/></xform>
  <xform weight="1" color="1" symmetry="0.5" swirl="0.4" linear="0.3" pre_blur="0.1" coefs="0.5 -0.4 0.4 0.5 1 0.3"
    post="1 0.2 0 0.8 0 0.3" opacity="0.8"/>
  <symmetry kind="-2"/>
  <finalxform color="0.5" color_speed="0.2" eyefish="1.2" coefs="1 0 0 1 0.2 0"/>
  <color index="0" rgb="255 60 0"/><color index="128" rgb="0 200 255"/><color index="255" rgb="255 255 80"/>
</flame>"""


def flame_text(body=DOT + RED, attributes=""):
    return f'<flame size="100 80" scale="20" {attributes}>{body}</flame>'


def loaded(text, entry=None):
    Path("test.flame").write_text(text)
    return fh.load("test.flame", entry)


def shown(generator, **options):
    (scene := fh.Scene((100, 80), **options)).add(generator)
    return scene.frame(0)


@pytest.mark.parametrize(
    ("view", "place"),
    [
        ("", (70, 50)),
        ('center="1 0.5"', (50, 40)),
        ('zoom="1"', (90, 60)),
        ('rotate="90"', (40, 60)),
        ('cam_zoom="2"', (90, 60)),
    ],
)
def test_a_file_opens_with_its_view_in_which_y_points_down(view, place):
    assert centroid(shown(loaded(flame_text(attributes=view)), background=None)) == pytest.approx(place, abs=0.1)


def test_it_brings_its_background_unless_the_scene_names_one_or_shows_more(cli):
    flame = loaded(flame_text(attributes='background="0 0.2 1"')).replace(points=1e4)
    assert shown(flame)[0, 0].tolist() == [0, 51, 255, 255]
    assert shown(flame, background="#0b1020")[0, 0].tolist() == [11, 16, 32, 255]
    (scene := fh.Scene((100, 80))).add(flame)
    scene.add(fh.Circle(0.01))
    assert scene.frame(0)[0, 0].tolist() == [11, 16, 32, 255]
    cli("draw test.flame points=1e4 --size 50x40 -o a.png")
    cli("draw a.png -o again.png")
    cli("draw test.flame points=1e4 --size 50x40 --transparent -o clear.png")
    assert picture("again.png")[0, 0].tolist() == [0, 51, 255, 255] and picture("clear.png")[0, 0, 3] == 0


def test_a_morph_leads_to_the_view_and_the_background_of_its_target():
    first = loaded(flame_text()).replace(points=1e4)
    second = loaded(flame_text(attributes='center="1 1" zoom="2" rotate="350" background="0 0 1"')).replace(points=1e4)
    scene = fh.Scene((100, 80))
    scene.play(scene.add(first).morph(second), duration=1)
    assert np.array_equal(scene.frame(0), shown(first)) and np.array_equal(scene.frame(1), shown(second))
    assert scene.camera.at(0.5)[1:] == pytest.approx((2, -5)) and 0 < scene.frame(0.5)[0, 0, 2] < 255


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('linear3D="0.5" flatten="1" name="x" var_color="1" material="1" linear3D_fx_priority="0"', Map(linear=0.5)),
        ('var1="2"', Map("spherical")),
        ('var="0 0.5 0.25"', Map(sinusoidal=0.5, spherical=0.25)),
        (
            'mobius="1" Re_A="2" oscilloscope="1" oscope_damping="3"',
            Map("mobius", "oscilloscope", mobius_re_a=2, oscilloscope_damping=3),
        ),
        ('linear="1" julian_power="4" unheard_of="0" unheard_of_size="2"', Map()),
        ('linear="1" color_speed="0.1" symmetry="0.5"', Map(color_speed=0.25, animate=False)),
        ('linear="1" symmetry="0.5" color_speed="0.1" animate="1"', Map(color_speed=0.1)),
        ('linear="1" plotmode="off" coefs="1 2 3 4 5 6"', Map(opacity=0, affine=(1, -3, -2, 4, 5, -6))),
        ("", Map(linear=0)),
        ('bubble="1" bubble#1#="0.25" bubble#1#_fx_priority="0" linear="1" linear="2"', Map(bubble=1.25, linear=3)),
        ('Mobius="1" Mobius_Im_B="2"', Map("mobius", mobius_re_a=1, mobius_im_b=2, mobius_re_d=1)),
        ('radial_gaussian="1" radial_gaussian_angle="2"', Map("radial_blur", radial_blur_angle=2)),
        ('linear="1" color_type="NONE"', Map(color_speed=0)),
        ('pre_sin="1" pre_log="2" linear="1" pre_sin_fx_priority="-1"', Map(linear=1, pre_sin=1, pre_log=2)),
        ('Spherical3D="1" JULIA3DZ="2" julia3dz_power="3"', Map("spherical3D", julia3Dz=2, julia3Dz_power=3)),
        ('linearT3D="1" lT_powX="2" zcone="1" pre_zscale="2"', Map("linearT3D", linearT3D_powX=2)),
        ('pre_log="2" pre_sin="1" linear="1"', Map(linear=1, pre_log=2, pre_sin=1)),
        ('post_sin="1" post_sin#1#="1" post_sin_fx_priority="1"', Map("post_sin", "post_sin__1")),
        ('post_Mobius="1" post_Mobius_Re_B="2" pre_linear3D="3"', Map("post_mobius", post_mobius_re_b=2, pre_linear=3)),
    ],
)
def test_the_spellings_of_an_xform(attributes, expected):
    assert loaded(flame_text(f'<xform weight="1" color="0.25 0" {attributes}/>{RED}')).maps == (
        expected.replace(color=0.25),
    )


def test_symmetry_solo_and_layers():
    flame = loaded(flame_text(f'{DOT}{DOT}<symmetry kind="-3"/>{RED}', 'soloxform="1"'))
    assert [each.opacity for each in flame.maps[:2]] == [0, 1] and len(flame.maps) == 5
    assert affines.coefs(flame.maps[-1].affine) == [-1, 0, 0, 1, 0, 0] and not flame.maps[-1].animate
    group = '<xform weight="1"><variationGroup normal="1" jwf_julian="1" jwf_julian_power="3.0"/></xform>'
    layered = loaded(f"<jwf-flame><layer>{group}{RED}</layer></jwf-flame>")
    assert layered.maps[0].variations == Map("julian", julian_power=3).variations


@pytest.mark.parametrize(
    "palette",
    [
        '<palette count="2" format="RGB">\n FF0000 \n0000ff</palette>',
        '<palette count="2" format="RGBA">FF0000FF0000FFFF</palette>',
        '<colors count="2" data="00FF0000 000000FF"/>',
        '<color index="0" rgb="255 0 0"/><color index="128" rgb="0 0.0 255"/>',
    ],
)
def test_the_forms_of_a_palette(palette):
    assert np.allclose(loaded(flame_text(DOT + palette)).palette([0, 0.5]), [(1, 0, 0, 1), (0, 0, 1, 1)], atol=1e-4)


def test_a_numbered_palette_comes_from_flam3s_file_or_is_reported(monkeypatch):
    monkeypatch.setenv("flam3_palettes", "palettes.xml")
    text = flame_text(attributes='palette="7" hue="0.5"')
    with pytest.warns(fh.FiddleheadWarning, match="palette 7, since flam3-palettes.xml is not installed"):
        assert loaded(text).palette == Flame().palette
    Path("palettes.xml").write_text(f'<palettes><palette number="7" name="red" data="{"00ff0000" * 256}"/></palettes>')
    assert loaded(text).palette.colors[0] == fh.Color("cyan")
    blend = '<palette index0="7" index1="7" hue1="0.6666667" blend="0.5"/>'  # from red to blue, the short way
    assert loaded(flame_text(DOT + blend)).palette.colors[0].hex == "#ff00ff"


def test_what_is_left_out_is_named():
    body = '<xform weight="1" linear="1" crackle="1" synth="2" synth_a="3"/>'
    with pytest.warns(fh.FiddleheadWarning, match="variations crackle, synth; the setting cam_pitch; a palette"):
        loaded(flame_text(body, 'cam_pitch="0.4"'))


@pytest.mark.parametrize(
    ("of_flame", "of_xform", "children", "named"),
    [
        ('overall_curve="0 0 0.25 0.5 1 1"', "", "", "overall_curve"),
        ('cam_dof="0.1" cam_roll="1" cam_dof_area="2"', "", "", "settings cam_dof, cam_roll$"),
        ('post_symmetry_type="POINT" post_symmetry_order="3"', "", "", "setting post_symmetry_type$"),
        ('novelty="yes" angle="1" contrast="0" palette_mode="odd"', "", "", "novelty, angle, contrast, palette_mode"),
        ('background_ul="1 0 0"', "", "", "background_ul"),
        ('camPitchCurve_enabled="true" camPitchCurve_x0="3"', "", "", "setting camPitchCurve_enabled$"),
        ('estimator_radius="99" brightness="-1"', "", "", "brightness of -1.*estimator_radius of 99"),
        ("", 'blur="1" blur_linear="1" blur_linear_length="2"', "", "setting blur_linear$"),
        ("", 'mirror_x="1" mod_hue="0.2" color_type="TARGET"', "", "mirror_x, mod_hue, color_type"),
        ("", 'linear_fx_priority="1" zxCoefs="0 1 1 0 0 0"', "", "linear_fx_priority, zxCoefs"),
        ("", 'xtrb="0" xtrb#1#="1" xtrb#1#_a="2" 3d="1"', "", "variations xtrb, _3d$"),
        ("", 'pre_sin="1" pre_sin_fx_priority="1"', "", "setting pre_sin_fx_priority$"),
        ("", 'post_point_symmetry_wf="1" post_point_symmetry_wf_colorshift="0.1"', "", "wf_colorshift$"),
        ('version="JWildfire"', 'post_crop="1" post_crop_zero="1"', "", "hiding of points by crop_zero"),
        ("", 'opacity="2"', "", "opacity"),
        ("", "", "<flame_motion/>", "<flame_motion>"),
        ("", "", '<xform linear="1"><motion motion_function="saw" linear="1"/></xform>', "motion_function"),
        ("", "", '<xform linear="1"><motion motion_offset="1" linear="1"/></xform>', "motion_offset"),
    ],
)
def test_a_setting_that_is_not_applied_is_named(of_flame, of_xform, children, named):
    with pytest.warns(fh.FiddleheadWarning, match=named):
        loaded(flame_text(f'<xform weight="1" linear="1" {of_xform}/>{children}{RED}', of_flame))


def test_a_setting_that_changes_nothing_is_not_named():
    idle = """version="x" cam_dof="0.0" cam_dof_area="0.5" contrast="1.0" mixer_mode="OFF" angle="0" novelty="0"
        overall_curve="0 0 0.25 0.25 1 1 " curves="0 0 1 0 0 1 1 1 1 1 1 1" gamma="4" background_ul="0 0 0" """
    unused = 'mod_gamma="0.0" blur_fx_priority="0" julian_power="nan" yzCoefs="1.0 0 0 1.0 0 0" weight='
    off = '<finalxform enabled="0" spherical="1" crop="1"/><edit><edit/></edit>'
    assert loaded(flame_text(DOT.replace("weight=", unused) + off + RED, idle)) == loaded(flame_text())


@pytest.mark.parametrize(
    ("version", "kind", "speed"),
    [("JWildfire V7", "", 0), ("JWildfire V7", 'color_type="DIFFUSION"', 0.5), ("Apophysis", "", 0.5)],
)
def test_jwildfires_final_xform_leaves_colours_alone(version, kind, speed):
    final = f'<finalxform linear="1" color="1" symmetry="0" {kind}/>'
    assert loaded(flame_text(DOT + final + RED, f'version="{version}"')).final.color_speed == speed


def test_a_huge_gamma_makes_all_that_is_hit_equally_bright():
    flame = loaded(flame_text(attributes='gamma="9995" brightness="0.01" estimator_radius="0"')).replace(points=1e4)
    assert flame.gamma == 9995 and shown(flame)[50, 70, 0] == 255


def test_jwildfires_corners_and_hidden_layers():
    corners = " ".join(f'background_{each}="0 0 1"' for each in ("ul", "ur", "ll", "lr"))
    layers = f'<layer visible="0"><xform/><colors/></layer><layer visible="1" weight="1.0">{DOT}{RED}</layer>'
    assert loaded(flame_text(layers, corners)) == loaded(flame_text(attributes='background="0 0 1"'))


def test_a_second_use_of_a_variation_has_its_own_numbers_and_its_own_chance():
    def spread(attributes):
        flame = loaded(flame_text(f'<xform weight="1" {attributes}/>{RED}'))
        return survey(genome_of(flame)).points

    second = 'pdj="1" pdj#1#="2" pdj#1#_b="1" coefs="0 0 0 0 1 0"'  # sin(a·y) − cos(b·x), for each
    assert spread(second).real == pytest.approx(-1 - 2 * np.cos(1))
    assert spread('square="1" square#1#="1"').real.var() == pytest.approx(2 / 12, rel=0.05)
    with pytest.raises(fh.FiddleheadError, match="second use of square"):
        write_flames("a.flame", fh.load("test.flame"))


def test_a_motion_is_a_hill_unless_it_says_otherwise_and_keeps_a_colour_in_range():
    xform = '<xform weight="1" linear="1" color="0.2"><motion motion_frequency="1" linear="1" color="-1"/></xform>'
    moved = genome_of(loaded(flame_text(xform + RED))).at(0.5).maps[0]
    assert (moved.variations, moved.color) == ({"linear": 2}, 0)


@pytest.mark.parametrize(
    ("damaged", "words"),
    [
        ('<flame name="b"><xform weight="1" linear="1" </flame>', "line 3: not well-formed"),
        ('<flame name="b"><xform weight="1"/>', "cut short"),
        ('<flame name="b"><xform weight="1" coefs="1 2"/></flame>', "xform 1: coefs has 2 numbers"),
        ('<flame name="b"><xform weight="-1"/></flame>', "weight=-1"),
        ('<flame name="b"/>', "no xforms"),
        (f'<flame name="b">{DOT * 300}</flame>', "limit of 256"),
        pytest.param(f'<flame name="b">{DOT * 30_000}</flame>', "limit of 100,000 attributes", id="attributes"),
        pytest.param(f'<flame name="b"><xform chaos="{"1 " * 2000}"/></flame>', "limit of 1,024 numbers", id="numbers"),
        (f'<flame name="b">{DOT}<palette count="256">FF0000</palette></flame>', "has 1 colours"),
    ],
)
def test_a_damaged_flame_fails_alone(damaged, words):
    good = flame_text(attributes='name="salt & pepper"')
    with pytest.raises(fh.FiddleheadError, match=words):
        loaded(f"<!-- <flame> -->\n{good}\n{damaged}\n{good}</Flames>", "b")
    assert fh.entries("test.flame") == ["salt & pepper", "b", "salt & pepper (3)"]
    assert fh.load("test.flame") == fh.load("test.flame", "salt & pepper (3)")


def test_entities_are_never_expanded():
    Path("secret.txt").write_text("hidden")
    head = '<!DOCTYPE f [<!ENTITY one "1"><!ENTITY file SYSTEM "secret.txt">]>'
    assert dict(loaded(head + flame_text(attributes='nick="&file;"')).attributes)["nick"] == "&file;"
    with pytest.raises(fh.FiddleheadError, match="gamma"):
        loaded(head + flame_text(attributes='gamma="&one;"'))


def test_a_flame_is_written_back_whole_and_nothing_is_overwritten():
    flame = loaded(RICH)
    write_flames("copy.flam3", flame)
    copy = fh.load("copy.flam3", "rich")
    assert (copy.maps, copy.final, dict(copy.attributes)) == (flame.maps, flame.final, dict(flame.attributes))
    assert difference(shown(copy.replace(points=1e5)), shown(flame.replace(points=1e5))) < 0.2
    with pytest.raises(fh.FiddleheadError, match="overwrite=True"):
        write_flames("copy.flam3", Flame(preset="coral"))
    assert fh.load("copy.flam3") == copy


def test_a_scripts_flame_is_exported_at_its_phase(cli):
    cli("draw flame preset=snowflake phase=0.3 -o mine.flame")
    flame, copy = Flame(preset="snowflake", phase=0.3, points=1e5), fh.load("mine.flame").replace(points=1e5)
    assert difference(still(flame), still(copy)) < 0.2 and fh.entries("mine.flame") == ["snowflake"]


def test_what_flam3_would_refuse_is_written_in_a_form_that_it_takes():
    maps = [Map(chaos=(0, 0)), Map(chaos=(0, 1)), Map(weight=0, chaos=(1, 0, 1, 7), shift=(1e-320, 0))]
    kept = (("size", "80.0 60.0"), ("temporal_samples", "1.0"), ("time", "noon"))
    write_flames("a.flame", Flame(maps, estimator_curve=0, attributes=kept))
    copy = fh.load("a.flame")
    assert [each.chaos for each in copy.maps] == [(), (0, 1), (1, 0, 1)] and copy.maps[2].affine.e == 0
    assert copy.estimator_curve > 0 and 4.9 < copy.estimator_minimum < copy.estimator_radius == 5
    assert dict(copy.attributes) == {"name": "a", "size": "80 60", "quality": "100", "temporal_samples": "1"}


@pytest.mark.skipif(not shutil.which("flam3-render"), reason="flam3 is not installed")
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"estimator_radius": 2, "estimator_curve": 0},
        {"estimator_radius": 1, "estimator_minimum": 3},
        {"gamma": 9995, "vibrancy": 1},
    ],
)
def test_flam3_draws_what_we_write_as_we_do(values):
    flame = loaded(RICH).replace(points=2e6, **values)
    write_flames("ours.flam3", flame)
    settings = {"in": "ours.flam3", "out": "theirs.png", "verbose": "0", "transparency": "0", "isaac_seed": "1"}
    subprocess.run(["flam3-render"], env=os.environ | settings, check=True)
    (scene := fh.Scene((96, 64))).add(flame)
    ours, theirs = (each.reshape(8, 8, 12, 8, 4).mean((1, 3)) for each in (scene.frame(0), picture("theirs.png")))
    assert difference(ours, theirs) < 0.6 and theirs[..., :3].std() > 20


@pytest.mark.parametrize("place", [{}, {"position": (1, -2), "scale": 3, "rotation": 40}, {"pin": "top-left"}])
@pytest.mark.parametrize("camera", [None, {"center": (0.5, 0.2), "height": 6, "rotation": -25}])
def test_a_saved_scene_keeps_its_view_background_and_size(camera, place):
    scene = fh.Scene((90, 60), background="#402000", camera=camera and fh.Camera(**camera))
    scene.add(Flame(preset="silk", points=1e5), **place)
    scene.save("a.flame")
    copy = fh.load("a.flame")
    (again := fh.Scene((90, 60))).add(copy.replace(points=1e5))
    assert dict(copy.attributes)["size"] == "90 60" and difference(scene.frame(0), again.frame(0)) < 0.3


def test_what_a_file_of_data_cannot_keep_is_named():
    scene = fh.Scene(camera=fh.Camera((0, 0), 5), background="white")
    scene.add(Flame(preset="silk"), scale=(1, -1), glow=1)
    scene.add(IFS(palette="ember"))
    with pytest.warns(fh.FiddleheadWarning) as notices:
        scene.save("a.flame")
        scene.save("a.ifs")
    assert [str(each.message).partition("the scene's ")[2] for each in notices] == [
        "effects and glow; stretch or mirroring",
        "ifs",
        "effects and glow; stretch or mirroring; nodes' position, scale and rotation; camera; background",
        "flame; palette",
    ]


def test_forms_are_written_in_their_order_with_a_notice_that_flam3_lacks_them():
    flame = Flame(
        [Map("linear", "pre_sin", "pre_blur", "post_julian", post_julian_power=3)], final=Map("pre_log", "ex")
    )
    with pytest.warns(fh.FiddleheadWarning, match="flam3 will draw the file without post_julian, pre_log, pre_sin,"):
        write_flames("a.flame", flame)
    assert (fh.load("a.flame").maps, fh.load("a.flame").final) == (flame.maps, flame.final)


def test_a_form_in_the_middle_of_a_morph_is_written_as_at_the_nearer_end():
    flame = Flame([Map("linear", "pre_sin").mix(Map("linear", "post_log"), 0.3)])
    with pytest.warns(fh.FiddleheadWarning) as notices:
        write_flames("a.flame", flame)
    assert "a share of post_log, pre_sin" in str(notices[-1].message)
    assert fh.load("a.flame").maps[0].variations == {"linear": 1, "pre_sin": 1}


@pytest.mark.parametrize(
    ("first", "second", "final", "named"),
    [
        ('julia3D="1"', 'spherical3D="1" zscale="2" ztranslate="0"', "", ""),
        ('julia3Dz="1" blob3D="1"', 'hemisphere="1" zblur="1" blur3D="1"', "", ""),
        ('julia3D="1"', 'bubble="1" flatten="1"', 'hemisphere="1"', ""),
        ('julia3D="1" bubble="1" flatten="1"', 'curl3D="1" curl3D_cz="0"', "", ""),
        ('julia3D="1"', 'bubble="1"', 'spherical3D="1"', "julia3D, spherical3D"),
        ('julia3D="1"', 'bubble="1" flatten="0"', "", "julia3D"),
        ('julia3D="1"', 'linear="1" flatten="1" post_hemisphere="1"', "", "julia3D"),
        ('julia3D="1"', 'linear="1" zcone="1"', "", "julia3D"),
        ('julia3D="1" pre_ztranslate="1" flatten="1"', 'linear="1"', "", "julia3D"),
        ('linear="1"', 'linear="1"', 'cylinder="1" post_curl3D="1"', "post_curl3D"),
        ('curl3D="1" curl3D_cz="0.5"', 'linear="1"', "", "curl3D"),
        ('post_axis_symmetry_wf="1" post_axis_symmetry_wf_axis="2"', 'linear="1"', "", "post_axis_symmetry_wf"),
    ],
)
def test_a_3d_variation_is_named_unless_a_flat_view_is_exact(first, second, final, named):
    text = flame_text(f'<xform weight="1" {first}/><xform weight="1" {second}/><finalxform {final}/>{RED}')
    with pytest.warns(fh.FiddleheadWarning, match=f"the depth that reaches {named}, in") if named else nullcontext():
        loaded(text)


def test_a_flame_with_3d_variations_is_written_flat():
    flame = Flame([Map("julia3D"), Map("bubble")])
    with pytest.warns(fh.FiddleheadWarning, match="without julia3D,"):
        write_flames("a.flame", flame)
    assert Path("a.flame").read_text().count('flatten="1"') == 2 and fh.load("a.flame").maps == flame.maps
