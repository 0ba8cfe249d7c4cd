import gzip
import json
import pickle
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiddlehead as fh
from fiddlehead.files import recipe
from fiddlehead.shapes.svg import budget, document
from librsvg import drawn, svg
from pictures import picture, stage

RED = '<rect width="50" height="100" fill="red"/>'
ILLUSTRATOR = """<?xml version="1.0" encoding="iso-8859-1"?>
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
  <!ENTITY ns_svg "http://www.w3.org/2000/svg"> <!ENTITY ns_ai "urn:illustrator"> <!ENTITY st1 "stroke:none;">
]>
<svg xmlns="&ns_svg;" xmlns:i="&ns_ai;" id="Ebène" x="0px" viewBox="0 0 100 100" xml:space="preserve"
  style="enable-background:new 0 0 100 100;"><style type="text/css"><![CDATA[ .st0{fill:#FF0000;} ]]></style>
<switch><foreignObject requiredExtensions="&ns_ai;" width="1" height="1"><i:pgfRef/></foreignObject>
<g i:extraneous="self"><rect class="st0" style="&st1;" width="50" height="100"/></g></switch>
<i:pgf>AAAA</i:pgf></svg>"""
INKSCAPE = """<svg:svg xmlns:svg="http://www.w3.org/2000/svg" xmlns:sodipodi="urn:sodipodi" width="100mm" height="100mm"
viewBox="0 0 100 100"><sodipodi:namedview/><svg:metadata><svg:rect width="99" height="99"/></svg:metadata>
<svg:path sodipodi:type="star" d="m 0,0 h 50 v 100 h -50 z" style="font-variant:normal;fill:#ff0000;marker:none;
-inkscape-stroke:none;writing-mode:lr-tb;mix-blend-mode:normal;vector-effect:none;overflow:visible"/></svg:svg>"""
FIGMA = svg(
    '<mask id="m" style="mask-type:alpha" maskUnits="userSpaceOnUse" x="0" y="0" width="50" height="100">'
    '<rect width="50" height="100" fill="#D9D9D9"/></mask><g mask="url(#m)"><rect width="100" height="100" '
    'fill="#F00" style="fill:#F00;fill:color(display-p3 0.9175 0.2003 0.1386);fill-opacity:1;"/></g>',
    'width="100" height="100" viewBox="0 0 100 100" fill="none"',
)
FORMS = {
    "Illustrator": ILLUSTRATOR.encode("latin-1"),
    "Inkscape": INKSCAPE.encode(),
    "Figma": FIGMA,
    "zipped": gzip.compress(svg(RED)),
    "UTF-16": ILLUSTRATOR.encode("utf-16"),
    "a mark and blank lines": b"\xef\xbb\xbf\r\n" + ILLUSTRATOR.encode(),
    "from a web page": f'<svg viewBox="0 0 100 100"><g id="a">{RED}</g><use xlink:href="#a"/></svg>'.encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_files_open_as_they_are_saved(form):
    Path("logo.svgz").write_bytes(FORMS[form])
    assert (drawn(fh.load("logo.svgz")) == drawn(fh.SVG(svg(RED)))).all()


def test_it_is_known_by_its_contents():
    Path("download").write_bytes(FORMS["Illustrator"])
    assert isinstance(fh.load("download"), fh.SVG)


def test_what_is_left_out_is_named_in_one_notice():
    body = (
        '<script>document.write(1)</script><style>@import "a.css";</style><foreignObject/>'
        '<rect width="9" height="9" filter="url(#f)" stroke="reed"><animate/></rect><path d="M0 0L5 5L?"/>'
        '<g writing-mode="tb"><text font-family="No Such Face">a<textPath>b</textPath></text></g>'
    )
    with pytest.warns(fh.FiddleheadWarning) as caught:
        fh.SVG(svg(body))
    [message] = [str(each.message) for each in caught]
    names = ["<script>", "@import", "<foreignObject>", "filter", "<animate>", "the rest of a path", "<textPath>"]
    assert all(name in message for name in [*names, "writing-mode", "stroke='reed'", "Inter for 'No Such Face'"])


def test_no_other_file_is_read():
    Path("other.svg").write_bytes(svg('<rect id="a" width="100" height="100"/>'))
    Path("other.css").write_text("rect{fill:blue}")
    fh.draw(fh.Circle(), "other.png", size=(8, 8))
    body = '<use href="other.svg#a"/><image href="other.png" width="100" height="100"/>' + RED
    with pytest.warns(fh.FiddleheadWarning, match=r"style sheet in another file.*other\.svg#a.*other\.png"):
        shape = fh.SVG(b'<?xml-stylesheet href="other.css"?>' + svg(body))
    assert (drawn(shape) == drawn(fh.SVG(svg(RED)))).all()
    with pytest.raises(fh.FiddleheadError, match="entity 'a' names another file"):
        fh.SVG(b'<!DOCTYPE svg [<!ENTITY a SYSTEM "other.css">]>' + svg("<style>&a;</style>"))


@pytest.mark.parametrize(
    "body",
    [
        '<g id="a"><use href="#a"/></g>',
        '<clipPath id="a"><rect width="1" height="1" clip-path="url(#a)"/></clipPath><g clip-path="url(#a)"/>',
        '<mask id="a" mask="url(#a)"/><g mask="url(#a)"/>',
        '<pattern id="a" width="1" height="1"><circle r="1" fill="url(#a)"/></pattern><circle r="1" fill="url(#a)"/>',
    ],
)
def test_a_circle_of_references_is_cut(body):
    with pytest.warns(fh.FiddleheadWarning, match="leads in a circle"):
        assert drawn(fh.SVG(svg(body + RED)))[50, 25].tolist() == [255, 0, 0]


def levels(template, count=12):
    return "".join(template.format(this=level, last=level - 1) for level in range(1, count + 1))


USES = levels('<g id="a{this}">' + '<use href="#a{last}"/>' * 10 + "</g>")
MASKS = levels('<mask id="a{this}">' + '<circle r="1" mask="url(#a{last})"/>' * 10 + "</mask>")
MARKERS = levels('<marker id="a{this}"><path d="M0 0' + "h1" * 11 + '" marker-mid="url(#a{last})"/></marker>')
ENTITIES = levels('<!ENTITY a{this} "' + "&a{last};" * 10 + '">')
REFUSED = {
    "not an SVG file: it starts with 'GIF": lambda: b"GIF89a",
    "its first element is 'html'": lambda: b"<html><svg/></html>",
    "line 3: its XML is damaged: mismatched tag": lambda: b"\n" + svg("\n<g>"),
    "gzip data is damaged": lambda: gzip.compress(svg(RED))[:30],
    "no viewBox": lambda: svg("", ""),
    "unzipped, it is past the limit": lambda: gzip.compress(svg(" " * 2**25), 1),
    "limit on bytes": lambda: svg(" " * 2**24),
    "limit on characters from an SVG's entities": lambda: (
        f'<!DOCTYPE svg [<!ENTITY a0 "a">{ENTITIES}]><svg>&a12;</svg>'.encode()
    ),
    "uses 'b' before": lambda: b'<!DOCTYPE svg [<!ENTITY a "&b;"><!ENTITY b "&a;">]><svg>&a;</svg>',
    "levels of nesting": lambda: svg("<g>" * 5000 + "</g>" * 5000),
    "nesting in an SVG is 100": lambda: svg('<g id="a0"/>' + levels('<use id="a{this}" href="#a{last}"/>', 300)),
    "with their copies": lambda: svg(f'<defs><circle id="a0" r="1"/>{USES}</defs><use href="#a12"/>'),
    "elements in an SVG": lambda: svg(f'<mask id="a0"/>{MASKS}<g mask="url(#a12)"/>'),
    "limit on elements": lambda: svg(f'<marker id="a0"/>{MARKERS}<path d="M0 0h1" marker-end="url(#a12)"/>'),
    "limit on points": lambda: svg(f'<polygon id="a" points="{"1,2 " * 10_000}"/>' + '<use href="#a"/>' * 1000),
    "limit on dashes": lambda: svg('<path d="M0 0H1e9" stroke="red" stroke-dasharray="1"/>'),
    "limit on characters in an SVG's text": lambda: svg(f"<text>{'a' * 200_000}</text>"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_quickly_and_by_name(cause):
    Path("bad.svg").write_bytes(REFUSED[cause]())
    start = time.process_time()
    with pytest.raises(fh.FiddleheadError, match=rf"^bad\.svg: (?!svg).*{cause}"):
        fh.load("bad.svg")
    assert time.process_time() - start < 2


def test_a_selector_cannot_take_for_ever(monkeypatch):
    monkeypatch.setattr(budget, "SELECTOR_STEPS", 100_000)
    with pytest.raises(fh.FiddleheadError, match="steps to match"):
        fh.SVG(svg(f"<style>a {'g ' * 12} rect{{fill:blue}}</style>{'<g>' * 60}{RED}{'</g>' * 60}"))


def test_the_deepest_nesting_that_is_allowed_draws():
    body = '<g opacity=".999">' * 98 + RED + "</g>" * 98
    assert drawn(fh.SVG(svg(body)))[50, 25, 0] > 240


NUMBERS = st.sampled_from(["0", "-1", "1", "7", "50%", "1e-30", "1e30", "3e38", "1e-300", "1e999", "nan", "2em", ""])
TEMPLATE = (
    '<radialGradient id="g" r="{}" fx="{}" gradientTransform="scale({} {})"><stop/><stop offset="{}"/></radialGradient>'
    '<pattern id="p" width="{}" height="{}" patternTransform="skewX({})"><circle r="{}"/></pattern>'
    '<mask id="m" x="{}" width="{}"><circle r="30" fill="red"/><circle r="{}"/></mask>'
    '<marker id="k" viewBox="0 0 {} 1" markerWidth="{}"><circle r="1"/></marker>'
    '<g transform="scale({} {})"><rect width="{}" height="40" rx="{}" '
    'fill="url(#p)" stroke="url(#g)" stroke-width="{}"/>'
    '<path d="M0 0A{} 9 0 1 1 {} 9" stroke="red" stroke-dasharray="{} 1" mask="url(#m)" marker-end="url(#k)"/>'
    '<text font-size="{}" x="{}">a</text></g>'
)


@given(st.dictionaries(st.integers(0, TEMPLATE.count("{}") - 1), NUMBERS, max_size=6))
def test_odd_numbers_are_drawn_or_refused(odd):
    data = svg(TEMPLATE.format(*(odd.get(place, "2") for place in range(TEMPLATE.count("{}")))))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fh.FiddleheadWarning)
        try:
            shape = fh.SVG(data)
        except fh.FiddleheadError as error:
            assert "the limit on" in str(error)
        else:
            assert drawn(shape, (20, 20)).shape == (20, 20, 3)


def test_a_file_is_parsed_once():
    scene, before = stage(), document.document_of.cache_info().misses
    shape = fh.SVG(svg(RED + "<!-- once -->"))
    scene.play(scene.add(shape).to(height=5), duration=1)
    assert scene.frame(0.3).any() and pickle.loads(pickle.dumps(shape)).bounds() == shape.bounds()
    assert document.document_of.cache_info().misses == before + 1


def test_the_css_libraries_wait_until_a_file_is_read():
    code = "import sys, fiddlehead as fh; fh.Scene().add(fh.Circle()); print({'tinycss2'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_a_recipe_holds_the_whole_file_and_may_name_none(cli):
    Path("logo.svg").write_bytes(svg(RED))
    cli("draw logo.svg --size 64x36 -o first.png")
    stored = recipe.read(Path("first.png"))
    with pytest.raises(fh.FiddleheadError, match="must be stored in it"):
        recipe.generator_of(stored | {"parameters": {"source": "logo.svg"}})
    Path("logo.svg").unlink()
    cli("draw first.png -o second.png")
    assert "logo.svg" not in json.dumps(stored) and (picture("first.png") == picture("second.png")).all()


BLACK = svg('<circle cx="50" cy="50" r="40"/>')


@pytest.mark.parametrize(
    ("options", "corner"), [("", [255, 255, 255]), ("fill=gold", [11, 16, 32]), ("--background red", [255, 0, 0])]
)
def test_draw_puts_a_dark_logo_on_white(cli, options, corner):
    Path("logo.svg").write_bytes(BLACK)
    cli(f"draw logo.svg {options} --size 64x36 -o logo.png")
    assert picture("logo.png")[0, 0, :3].tolist() == corner


def test_a_script_is_told_of_a_dark_logo_on_the_usual_background():
    with pytest.warns(fh.FiddleheadWarning, match='is dark.*fill="white"') as caught:
        fh.Scene().add(fh.SVG(BLACK))
        fh.Scene(background="black").add(fh.SVG(BLACK))
        fh.Scene().add(fh.SVG(BLACK, fill="red"))
        fh.Scene().add(fh.Circle(), mask=fh.SVG(BLACK))
        fh.Scene().add(fh.SVG(svg('<circle cx="50" cy="50" r="40" stroke="gold" stroke-width="5"/>')))
    assert len(caught) == 1


def test_a_plugin_that_had_the_name_and_the_suffix_keeps_them(install, cli):
    install(
        "older",
        "class Svg(fh.Circle): pass\n"
        "class Reader(fh.Loader):\n"
        "    name, suffixes = 'drawing', ('.svg',)\n"
        "    def load(self, entry): return Svg(radius=3)\n"
        "@fh.hookimpl\ndef fiddlehead_generators(): return [Svg]\n"
        "@fh.hookimpl\ndef fiddlehead_loaders(): return [Reader]\n",
    )
    Path("logo.svg").write_bytes(BLACK)
    cli("draw svg radius=2 --size 8x8 -o disc.png")
    assert fh.load("logo.svg").radius == 3
