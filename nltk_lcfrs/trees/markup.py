"""Keeping users' text as text in a terminal, in XML and in LaTeX."""

from __future__ import annotations

import html
import re
import unicodedata

# Controls, line breaks, overrides of direction, and what XML or UTF-8 cannot hold.
_CONTROL = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)

_TEXT = {
    **{char: "\\" + char for char in "#$%&_{}"},
    # At the start of a table's row, these would be arguments of the \\ before them.
    **{char: "{" + char + "}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\texttt{\char34}",  # babel makes " a command, and the default encoding lacks it
}

_GREEK = (
    r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o "
    r"\pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega "
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma T \Upsilon \Phi X \Psi "
    r"\Omega \epsilon \phi"
)
_SIGNS = (
    r"\rightarrow \leftarrow \leftrightarrow \Rightarrow \Leftarrow \Leftrightarrow \mapsto "
    r"\langle \rangle \bullet \circ \emptyset \in \notin \cup \cap \subseteq \vdash \bot \top "
    r"\forall \exists \wedge \vee \leq \geq \neq \infty - \ast \surd {}' {}'' {}^n {}^+ {}_i {}_j"
)
_MATH = {
    **dict(zip("αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩϵϕ", _GREEK.split(), strict=True)),
    **dict(zip("→←↔⇒⇐⇔↦⟨⟩•∘∅∈∉∪∩⊆⊢⊥⊤∀∃∧∨≤≥≠∞−∗✓′″ⁿ⁺ᵢⱼ", _SIGNS.split(), strict=True)),
    **{char: f"{{}}_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: f"{{}}^{digit}" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}

# All but what pdfLaTeX reads by itself, going by its t1enc.dfu and ts1enc.dfu.
_FOREIGN = re.compile(
    r"[^ -~\xa0-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e"
    r"\u0218-\u021b–—‘’‚“”„†‡…‰‹›€™]+"
)
# A kern parts these; LuaTeX would join them across an empty group.
_LIGATURE = re.compile(r"(?<=[-,–‘’!?])(?=[-,‘’])")


def printable(text: str) -> str:
    r"""Spell out control characters, as Python does.

    >>> print(printable("a\tb\x1b"))
    a\tb\x1b
    """
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def escape_xml(text: str) -> str:
    """Write one line of text for the content or an attribute of an XML or HTML element.

    >>> escape_xml("<script>")
    '&lt;script&gt;'
    """
    return html.escape(printable(text))


def escape_latex(text: str) -> str:
    r"""Write one line of text for LaTeX's text mode. pdfLaTeX needs the T1 font encoding.

    >>> print(escape_latex("$, → ε"))
    \$, \ensuremath{\rightarrow} \ensuremath{\varepsilon}
    """
    text = unicodedata.normalize("NFC", printable(text)).translate(str.maketrans(_TEXT))
    return _FOREIGN.sub(_foreign, _LIGATURE.sub(r"{\\kern0pt}", text))


def _foreign(found: re.Match[str]) -> str:
    """Write symbols as mathematics, and other scripts for the engines that know Unicode."""
    stand_ins = "".join(map(_stand_in, found[0]))
    if all(char in _MATH for char in found[0]):
        return stand_ins
    return rf"{{\ifdefined\Umathcode{{{found[0]}}}\else{stand_ins}\fi}}"


def _stand_in(char: str) -> str:
    if char in _MATH:
        return rf"\ensuremath{{{_MATH[char]}}}"
    letter = unicodedata.normalize("NFD", char).removesuffix("\N{COMBINING ACUTE ACCENT}")
    if letter in _MATH:
        return rf"\ensuremath{{\acute{{{_MATH[letter]}}}}}"
    code = f"{ord(char):04X}"
    return rf"\frame{{\tiny\shortstack{{{code[:-2]}\\{code[-2:]}}}}}"
