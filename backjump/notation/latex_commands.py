"""The LaTeX commands and environments that are read, by what they mean."""


def _each(meaning: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), meaning)


_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_LETTERS = {name: chr(code) for code, name in enumerate(_GREEK.split(), ord("α"))}

LETTERS = {
    **_LETTERS,
    **{name.title(): letter.upper() for name, letter in _LETTERS.items()},
    **{f"var{name}": _LETTERS[name] for name in ("epsilon", "theta", "phi", "rho", "pi")},
    "ell": "ℓ",
    "ss": "ß",
    "prime": "'",
    "_": "_",
}
"""What may be part of a name."""

ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300"}

SIGNS = {
    **_each("¬", "neg lnot sim textlnot textasciitilde"),
    **_each("∨", "lor vee"),
    **_each("∧", "land wedge &"),
    **_each("→", "to rightarrow longrightarrow implies supset textrightarrow"),
    **_each("⟹", "Rightarrow Longrightarrow leadsto rightsquigarrow"),
    **_each("↔", "leftrightarrow longleftrightarrow Leftrightarrow Longleftrightarrow iff equiv"),
    **_each("□", "Box square qedsymbol"),
    **_each("⊥", "bot perp"),
    **_each("∅", "emptyset varnothing"),
    **_each("∥", "parallel | Vert lVert rVert"),
    **_each("∣", "mid vert textbar"),
    **_each("•", "bullet textbullet"),
    **_each("†", "dagger dag textdagger"),
    **_each("*", "ast star *"),
    **_each("…", "dots ldots cdots dotsc textellipsis"),
    **_each("{", "{ lbrace textbraceleft"),
    **_each("}", "} rbrace textbraceright"),
    "lbrack": "[",
    "rbrack": "]",
    "[": "",
    "]": "",
    "langle": "⟨",
    "rangle": "⟩",
    "top": "⊤",
    "vdash": "⊢",
    "models": "⊨",
    "vDash": "⊨",
    "cup": "∪",
    "cdot": "·",
    "colon": ":",
    "coloneqq": ":=",
    "mapsto": "↦",
    "#": "№",
    "lightning": "↯",
    **_each("", "( ) - left right middle big Big bigg Bigg bigl bigr Bigl Bigr bigm limits"),
    **_each("\t", "quad qquad hfill"),
    **_each(" ", ", ; : ! > enspace enskip thinspace space allowbreak"),
    **_each(" ", "hline toprule midrule bottomrule endhead endfirsthead endfoot endlastfoot"),
    **_each(" ", "noindent centering raggedright maketitle nonumber notag qed qedhere relax"),
    **_each(" ", "smallskip medskip bigskip newpage clearpage allowdisplaybreaks displaybreak"),
    **_each(" ", "addlinespace strut"),
    " ": " ",
}

SWITCHES = frozenset(
    _each(
        "",
        "rm it bf sf tt sc em bfseries itshape scshape sffamily ttfamily normalfont displaystyle "
        "textstyle scriptstyle tiny scriptsize footnotesize small normalsize large Large",
    )
)
"""They change the type up to the end of their group."""

WRAPPERS = frozenset(
    _each(
        "",
        "text textrm textit textbf textsf texttt textsc textup textnormal emph mbox hbox fbox "
        "mathrm mathit mathbf mathsf mathtt mathcal mathbb mathnormal boldsymbol bm boxed "
        "operatorname ensuremath mathrel mathbin mathord mathop textcolor colorbox multicolumn",
    )
)
"""They show their (last) argument in another type."""

UNREAD_ARGUMENTS = {
    **dict.fromkeys(("textcolor", "colorbox", "color", "rowcolor", "cellcolor", "label"), 1),
    **dict.fromkeys(("title", "author", "date", "caption", "intertext", "footnote"), 1),
    **dict.fromkeys(("chapter", "section", "subsection", "subsubsection", "paragraph"), 1),
    **dict.fromkeys(("hspace", "vspace", "phantom", "hphantom", "vphantom", "cline"), 1),
    **dict.fromkeys(("documentclass", "usepackage", "pagestyle", "thispagestyle"), 1),
    **dict.fromkeys(("cmidrule", "noalign"), 1),
    **dict.fromkeys(("multicolumn", "setlength", "setcounter"), 2),
}
"""How many arguments say nothing about the derivation."""

ROW_ENDS = frozenset({"\\", "cr", "tabularnewline", "newline", "par", "item"})
OVERLINES = frozenset({"overline", "bar", "widebar"})
LABELLED_ARROWS = frozenset({"xrightarrow", "xRightarrow", "xLongrightarrow", "xlongrightarrow"})
STACKS = frozenset({"overset", "underset", "stackrel"})
BRACES = frozenset({"underbrace", "overbrace"})

ALIGNED = {
    **dict.fromkeys(("align", "aligned", "eqnarray", "flalign", "split", "gather", "gathered"), 0),
    **dict.fromkeys(("multline", "matrix", "cases"), 0),
    **dict.fromkeys(("array", "tabular", "longtable", "alignat", "alignedat", "tblr"), 1),
    **dict.fromkeys(("tabularx", "tabular*", "xltabular"), 2),
}
"""The environments in which `\\\\` ends a row and `&` a cell, with their number of arguments."""
