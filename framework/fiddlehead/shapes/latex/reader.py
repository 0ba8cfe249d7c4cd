"""Reads a formula's groups, tables and words. The rest goes to latex2mathml, as tokens that know their style."""

import re
import unicodedata
from collections.abc import Callable
from xml.etree.ElementTree import Element

from latex2mathml import commands
from latex2mathml.exceptions import DoubleSubscriptsError, DoubleSuperscriptsError
from latex2mathml.symbols_parser import convert_symbol
from ziamath import operators

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, notice, unknown
from fiddlehead.shapes.latex import tables, words
from fiddlehead.shapes.latex.mathml import STRIKE, Token, TokenStyle, converted, element, finish, ready, text_of
from fiddlehead.shapes.latex.source import DEFINITIONS, Macro, TokenStream, tokens_of
from fiddlehead.shapes.latex.spacing import MEDIUM, THICK, THIN

MOST_NESTING = 40

_MACROS = {
    r"\binom": Macro(tokens_of(r"\left(\begingroup#1\endgroup\atop\begingroup#2\endgroup\right)"), 2),
    r"\sideset": Macro(tokens_of(r"\vphantom{#3}#1\mathop{#3\nolimits#2}"), 3),
    r"\operatornamewithlimits": Macro([r"\operatorname", "*"]),
    r"\sim": Macro([r"\thicksim"]),  # latex2mathml would give the keyboard's small tilde
    r"\cr": Macro([r"\\"]),
    r"\newline": Macro([r"\\"]),
    **{rf"\{name}": Macro(["#2"], 2) for name in ("href", "class")},
    **{rf"\{side}lap": Macro(tokens_of(rf"\math{side}lap{{\text{{#1}}}}"), 1) for side in "lcr"},
    r"\fbox": Macro(tokens_of(r"\boxed{\text{#1}}"), 1),
    r"\underbar": Macro(tokens_of(r"\underline{\text{#1}}"), 1),
    r"\label": Macro([], 1),
    **{
        rf"\{end}{{{name}}}": Macro([])
        for end in ("begin", "end")
        for name in ("equation", "equation*", "displaymath", "math")
    },
}
_MISPLACED = {
    "": "a command lacks what it needs",
    "}": "a command lacks what it needs",
    "&": r"a & stands outside a matrix; \& gives the sign",
    r"\right": r"a \right has no \left",
    **dict.fromkeys(tables.ROW_RULES, "a rule belongs at the start of a table's row"),
}
_NOT_APPLIED = {r"\leftroot": 1, r"\uproot": 1, r"\style": 1, r"\hfil": 0, r"\vcenter": 0}  # and their arguments
_NOT_APPLIED |= {r"\shoveleft": 0, r"\shoveright": 0, r"\oldstyle": 0}
_ARGUMENTS = {
    **dict.fromkeys(commands.COMMANDS_WITH_ONE_PARAMETER, 1),
    **dict.fromkeys([*commands.COMMANDS_WITH_TWO_PARAMETERS, r"\skew"], 2),
    r"\mathchoice": 4,
}
_SPACES = (r"\hspace", r"\hskip", r"\kern", r"\mkern", r"\mskip", r"\mspace")
_SHIFTS = (r"\raise", r"\lower", r"\moveleft", r"\moveright")
_INFIXES = (r"\over", r"\atop", r"\above", r"\choose", r"\brace", r"\brack", r"\atopwithdelims", r"\abovewithdelims")
_SWITCHES = (*commands.STYLES, *commands.MSTYLE_SIZES)
_DELIMITED = (r"\middle", *commands.BIG, *commands.BIG_OPEN_CLOSE)
_LAPS = {r"\mathrlap": "0", r"\mathclap": "0.5", r"\mathllap": "1"}
_CLASS_GAPS = {r"\mathbin": MEDIUM, r"\mathrel": THICK, r"\mathop": "0em", r"\mathpunct": "0em"}
_CLASS_GAPS |= dict.fromkeys([r"\mathord", r"\mathopen", r"\mathclose", r"\mathinner"], "0em")
_NAMED_OPERATORS = (r"\sup", r"\inf", r"\det", r"\gcd", r"\Pr", r"\liminf", r"\limsup", r"\argmax", r"\argmin")
_PRIMES = {1: r"\prime", 2: r"\dprime", 3: r"\trprime", 4: r"\qprime"}
_SCRIPTS = ("^", "_", "'")


def read(latex: str) -> Element:
    """The formula as MathML."""
    return finish(Reader(latex).formula())


def _character(token: str) -> str:
    code = convert_symbol(token)
    return chr(int(code, 16)) if code else token


def _is_operator(token: str) -> bool:
    """Whether it stands between two terms."""
    character = _character(token)
    is_infix = (character, "infix") in operators.operators
    is_symbol = len(character) == 1 and unicodedata.category(character) == "Sm" and character not in "|∣∥⊤⊥"
    return token in (",", r"\cdot") or (is_symbol and is_infix and character not in operators.integrals)


def _takes_script(tokens: list[str], script: str, style: TokenStyle) -> bool:
    try:
        converted([*tokens, script, "x"], style)
    except (DoubleSubscriptsError, DoubleSuperscriptsError):
        return False
    return True


def _space(width: str) -> Element:
    return element("mspace", width=width)


class Reader:
    def __init__(self, latex: str) -> None:
        self.source = TokenStream(latex, _MACROS)
        self._depth = self._equations = 0
        self._wants_term = False  # so that a + or a − would be a sign
        self._previous = self._current = ""  # the last two symbols or commands
        self._tag: list[Element] | None = None  # of the current row; empty where it is to have no number

    def formula(self) -> Element:
        style = TokenStyle(block=True)
        row = converted(self.row(style, [""]), style)
        return element("mrow", [*row, _space("1.5em"), *self._tag] if self._tag else row)

    def nested(self, read: Callable[[], list[str]]) -> list[str]:
        self._depth += 1
        limits.check(self._depth, MOST_NESTING, "levels of nesting in a formula")
        tokens = read()
        self._depth -= 1
        return tokens

    def row(self, style: TokenStyle, ends: list[str]) -> list[str]:
        """The tokens up to one of the ends, which is left to be taken."""
        source, lines, tokens = self.source, list[Element](), list[str]()
        while (name := source.peek()) not in ends:
            if name in ("", "}") or name.startswith(r"\end{"):
                raise FiddleheadError(f"a {ends[0]} is missing" if ends[0] else rf"{name} has no \begin")
            if source.accept(r"\color"):
                style = style._replace(color=source.color())
                tokens += self._scope(style, braces_matter=True) if source.accept("{") else []
            elif name in commands.GLOBAL_FONTS:
                style = style._replace(font=commands.GLOBAL_FONTS[source.take()])
            elif source.accept(r"\nolimits"):
                parts = converted(tokens[-1:], style)
                parts[-1].set("movablelimits", "false")
                tokens[-1] = ready(style, *parts)
            elif source.accept(r"\\"):
                lines.append(element("mtr", [self._cell(tokens, style)], skip=f"{source.row_skip()}em"))
                tokens = [token for token in tokens if token in _SWITCHES][-2:]
            else:
                tokens += self.item(style)
        if lines:
            lines += [element("mtr", [self._cell(tokens, style)])] if tokens else []
            stack = tables.table(tables.Environment(row_gap="0.225em"), tables.ColumnSpec("l", [""]), lines)
            return [ready(style, stack)]
        infix = next((token for token in tokens if token in _INFIXES), None)
        return [ready(infix.style, *converted(tokens, style))] if isinstance(infix, Token) else tokens

    def _cell(self, tokens: list[str], style: TokenStyle) -> Element:
        return element("mrow", converted(tokens, style))

    def _group(self, style: TokenStyle, end: str = "}") -> list[str]:
        """What follows a { that has been taken."""
        tokens = self.nested(lambda: self.row(style, [end]))
        self.source.take()
        return tokens

    def _braced(self, style: TokenStyle) -> list[str]:
        self._wants_term, self._current = False, "{"
        tokens = ["{", *self._group(style._replace(block=False)), "}"]
        self._wants_term = False
        return tokens

    def _scope(self, style: TokenStyle, braces_matter: bool = False, end: str = "}") -> list[str]:
        """A group that only bounds a colour. Its braces are dropped, unless TeX would set it differently without."""
        tokens = self._group(style, end)
        script = self.source.peek().replace("'", "^")
        if (
            not tokens
            or any(token in _SWITCHES for token in tokens)
            or (script in _SCRIPTS and not _takes_script(tokens, script, style))
            or (braces_matter and (_is_operator(tokens[0]) or _is_operator(tokens[-1])))
        ):
            self._wants_term = False
            return ["{", *tokens, "}"]
        return tokens

    def argument(self, style: TokenStyle) -> list[str]:
        """One token, or a group."""
        self._wants_term = False
        if self.source.accept("{"):
            return self._braced(style)
        if self.source.peek().isdecimal():
            return [Token(self.source.take(), style)]
        tokens = self.nested(lambda: self.item(style._replace(block=False), alone=True))
        self._wants_term = False
        return tokens if len(tokens) == 1 else ["{", *tokens, "}"]

    def _bracketed(self, style: TokenStyle) -> list[str]:
        return ["[", *self._group(style, "]"), "]"] if self.source.accept("[") else []

    def _delimiter(self) -> str:
        name = self.source.word()
        self._wants_term = name in ("(", "[", r"\{", r"\langle")
        return {"<": "⟨", ">": "⟩"}.get(name) or _character(name)

    def item(self, style: TokenStyle, alone: bool = False) -> list[str]:
        """A symbol, or a command with its arguments."""
        source = self.source
        name = source.take()
        if name in _MISPLACED or name.startswith(r"\end{"):
            raise FiddleheadError(_MISPLACED.get(name, _MISPLACED[""]))
        if name == r"\textcolor":
            colored = style._replace(color=source.color())
            return self._scope(colored) if source.accept("{") else self.nested(lambda: self.item(colored, alone=True))
        if name == "{":
            return self._scope(style, braces_matter=True) if source.peek() == r"\color" else self._braced(style)
        if name == r"\begingroup":
            return self._scope(style, end=r"\endgroup")
        self._previous, self._current = self._current, name
        is_sign, self._wants_term = self._wants_term and name in ("+", "-"), False
        if is_sign:  # ziamath would space it as if it stood between two terms
            return ["{", Token(name, style), "}"]
        if (tokens := self._structure(name, style)) is not None or (tokens := self._markup(name, style)) is not None:
            return tokens
        self._wants_term = name in ("(", "[", r"\{", r"\langle") or _is_operator(name)
        return self._symbol(name, style, alone)

    def _symbol(self, name: str, style: TokenStyle, alone: bool) -> list[str]:
        source = self.source
        if name.isdecimal() and not alone:
            while source.peek(in_text=True).isdecimal():
                name += source.take()
        elif name == "|" and not alone and source.accept("|", in_text=True):
            name = "‖"
        elif name == "$":
            notice(r"a $ within a formula is drawn as it is; put words in \text{…}")
        elif name in _NAMED_OPERATORS:
            return [self._operator(converted([Token(name, style)], style)[0], style)]
        elif name == r"\bmod":
            return [ready(style, element("mo", text="mod", lspace=THICK, rspace=THICK))]
        elif name.startswith(r"\math") and name != r"\mathstrut" and not convert_symbol(name):
            raise FiddleheadError(f"the command {name} is unknown")
        return [Token(r"\ " if name[1:].isspace() else name, style)]

    def _operator(self, name: Element, style: TokenStyle) -> Token:
        """A word such as det, which must not run into the letters beside it."""
        if _character(self._previous).isalnum():
            name.set("lspace", THIN)
        following = _character(self.source.peek())
        if following[:1].isalnum() or following.startswith((r"\math", r"\frac", r"\vec")):
            name.set("rspace", THIN)
        return ready(style, name)

    def _structure(self, name: str, style: TokenStyle) -> list[str] | None:
        """A command that arranges its arguments."""
        source, token = self.source, Token(name, style)
        if name in _SCRIPTS:
            return self._script(name, style)
        if name == r"\left":
            opening, inner = self._delimiter(), self._group(style._replace(block=False), r"\right")
            return [token, opening, *inner, Token(r"\right", style), self._delimiter()]
        if name in _DELIMITED:
            return [token, self._delimiter().strip(".")] if name != r"\middle" else [token, self._middle()]
        if name.startswith(r"\begin{"):
            return self.nested(lambda: self._table(name[7:-1], name.replace("begin", "end", 1), style))
        if name[1:] in tables.ENVIRONMENTS and source.accept("{"):
            return self.nested(lambda: self._table(name[1:], "}", style))
        if name == r"\root":
            index = ["[", *self._group(style, r"\of"), "]"]
            return [ready(style, *converted([r"\sqrt", *index, *self.argument(style)], style))]
        if name in (r"\sqrt", r"\smash"):
            return [ready(style, *converted([name, *self._bracketed(style), *self.argument(style)], style))]
        if name in commands.EXTENSIBLE_ARROWS:
            return [self._arrow(name, style)]
        if name == r"\genfrac":
            return [self._general_fraction(style)]
        if name in _INFIXES:
            fences = [self._delimiter() for _ in range(2 * name.endswith("delims"))]
            return [token, *fences, *([f"{source.length()}em"] if name.startswith(r"\above") else [])]
        if name == r"\not":
            return [self._negation(style)]
        if name in _CLASS_GAPS:
            return self._of_class(name, style)
        if name in _LAPS:
            return [ready(style, element("mrow", converted(self.argument(style), style), lap=_LAPS[name]))]
        if name in _SHIFTS:
            return [token, f"{source.length()}em", *self.argument(style)]
        return None

    def _markup(self, name: str, style: TokenStyle) -> list[str] | None:
        """A command that styles its argument, or takes none that is mathematics."""
        source = self.source
        if name in DEFINITIONS:
            source.define(name)
            return []
        if name in _NOT_APPLIED:
            notice(f"{name} is not applied in a formula")
            for _ in range(_NOT_APPLIED[name]):
                source.argument()
            return []
        if name in commands.LOCAL_FONTS:
            return self._in_font(name, style)
        if name in words.COMMANDS:
            return [ready(style, words.read(self, name, style))]
        if name in (r"\tag", r"\notag", r"\nonumber"):
            self._tag = words.read_tag(self, style) if name == r"\tag" else []
            return []
        if name == r"\operatorname":
            limits_move = {"movablelimits": "true"} if source.accept("*") else {}
            text = "".join(
                text_of(each) or "\u2009" for each in words.read(self, r"\text", style).iter() if not len(each)
            )
            return [self._operator(element("mo", (), text.replace("\xa0", ""), **limits_move), style)]
        if name in _SPACES:
            source.accept("*")
            return [ready(style, _space(f"{source.length()}em"))]
        if name == r"\rule":
            lift = source.row_skip()
            width, height, depth = (f"{each}em" for each in (source.length(), source.length() + lift, -lift))
            return [ready(style, element("mspace", width=width, height=height, depth=depth, background=style.color))]
        if name == r"\unicode":
            code = source.word()
            return [Token(chr(int(code.lstrip("x"), 16)), style)]
        if name in _ARGUMENTS:
            if name == r"\cfrac" and source.optional():
                notice(r"the [l] or [r] of a \cfrac is not applied")
            return [Token(name, style), *(each for _ in range(_ARGUMENTS[name]) for each in self.argument(style))]
        return None

    def _script(self, name: str, style: TokenStyle) -> list[str]:
        source = self.source
        if name != "'":
            if source.peek() in ("", "}"):
                raise FiddleheadError("a ^ or a _ has nothing after it")
            is_braced, script = source.peek() == "{", self.argument(style)
            if not is_braced and len(script) > 1:  # such as x^\frac12, which would sit lower in a group
                script = [ready(style, *converted(script[1:-1], style._replace(block=False)))]
            return [name, *script]
        count = 1
        while source.accept("'"):
            count += 1
        primes = Token(_PRIMES.get(count, "′" * count), style)
        return ["^", "{", primes, *self.argument(style), "}"] if source.accept("^") else ["^", primes]

    def _middle(self) -> str:
        """latex2mathml takes only a name here."""
        name = self.source.word()
        if not convert_symbol(name):
            raise FiddleheadError(rf"\middle cannot stretch {name}")
        return name

    def _in_font(self, name: str, style: TokenStyle) -> list[str]:
        tokens = self.argument(style._replace(font=None if name == r"\mathnormal" else commands.LOCAL_FONTS[name]))
        if len(tokens) == 3 and name != r"\mathrm" and isinstance(letter := tokens[1], Token):
            code = re.fullmatch("[A-Za-z]", letter) and convert_symbol(f"{name}{{{letter}}}")
            return [Token(f"&#x{code};", letter.style._replace(font=None))] if code else tokens
        return tokens

    def _negation(self, style: TokenStyle) -> Token:
        """Unicode's own sign where there is one; or else a stroke through it."""
        tokens = [token for token in self.argument(style) if token not in ("{", "}")] or ["{", "}"]
        parts = converted(tokens, style) if len(tokens) == 1 else []
        if len(parts) != 1:
            parts = [element("mrow", converted(tokens, style))]
        composed = unicodedata.normalize("NFC", text_of(parts[0]) + STRIKE)
        if len(composed) == 1 and composed != STRIKE:
            parts[0].text = composed
        else:
            parts[0].set("struck", style.color)
            if len(composed) == 2 and unicodedata.category(composed[0]) == "Sm" and composed[0] not in "∂∇":
                parts[0].tag = "mo"  # a relation
                parts[0].attrib |= {"lspace": THICK, "rspace": THICK}
        self._wants_term = _is_operator(tokens[0])
        return ready(style, *parts)

    def _of_class(self, name: str, style: TokenStyle) -> list[str]:
        parts, gap = converted(self.argument(style), style), _CLASS_GAPS[name]
        after = THIN if name in (r"\mathop", r"\mathpunct") else gap
        if name == r"\mathop" and self.source.peek() in ("^", "_"):
            return [ready(style, element("mrow", parts)), r"\limits"]
        self._wants_term = name in (r"\mathbin", r"\mathrel", r"\mathopen", r"\mathpunct")
        return [ready(style, element("mrow", [_space(gap), *parts, _space(after)]))]

    def _arrow(self, name: str, style: TokenStyle) -> Token:
        under, over = self._bracketed(style)[1:-1], self.argument(style)
        over = over[1:-1] or over
        labels = [element("mrow", converted(each, TokenStyle())) for each in ([under, over] if under else [over])]
        arrow = element("mo", stretchy="true", form="none")
        arrow.text = commands.EXTENSIBLE_ARROWS[name]
        labelled = element("munderover" if under else "mover", [element("mrow", [arrow], spans="true"), *labels])
        self._wants_term = True
        return ready(style, element("mrow", [_space(THICK), labelled, _space(THICK)]))

    def _general_fraction(self, style: TokenStyle) -> Token:
        source = self.source
        opening, closing = self._delimiter() or ".", self._delimiter() or "."
        thickness, level = source.argument(), source.word()
        source.push(["{", *thickness, "}"] if thickness else [])
        bar = {"linethickness": f"{source.length()}em"} if thickness else {}
        fraction = element("mfrac", converted([*self.argument(style), *self.argument(style)], style), **bar)
        fraction.attrib |= commands.STYLES[[*commands.STYLES][int(level)]][1] if level else {}
        return ready(style, *converted([r"\left", opening, ready(style, fraction), r"\right", closing], style))

    def _table(self, given: str, end: str, style: TokenStyle) -> list[str]:
        source, name = self.source, given.removesuffix("*")
        if name not in tables.ENVIRONMENTS:
            raise unknown("environment", given, tables.ENVIRONMENTS)
        kind, rows = tables.ENVIRONMENTS[name], list[Element]()
        columns = tables.ColumnSpec(kind.align, [""]) if end == "}" else tables.read_columns(name, source)
        outer_tag, inner = self._tag, style._replace(block=style.block and end != "}")
        while True:
            row, self._tag = element("mtr", rules=tables.read_rules(source)), None
            while source.peek() != end and (not len(row) or source.accept("&")):
                self._wants_term, self._current = False, "&"
                cell = self._cell(self.row(inner, [end, "&", r"\\"]), inner)
                if kind.align == "rl" and len(row) % 2:  # so that it starts with a relation, and not with a sign
                    cell.insert(0, element("mi"))
                row.append(cell)
            if len(row) and given == "align" and self._tag is None:
                self._equations += 1
                self._tag = [element("mtext", text=f"({self._equations})")]
            row.extend([element("mrow", self._tag, label="true")] if self._tag else [])
            rows.append(row)
            if source.take() == end:
                break
            row.set("skip", f"{source.row_skip()}em")
        self._tag, self._wants_term = outer_tag, False
        return [ready(style, tables.table(kind, columns, rows))]
