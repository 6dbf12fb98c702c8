"""The papers behind the methods, and the software itself, as text and as BibTeX."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version

RELEASE_YEAR = 2026
SOFTWARE_AUTHOR = "The Fertility Explorer contributors"  # As in the licence.
# BibTeX counts braces even after a backslash, so they too go by name.
_TEX_NAMES = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
}


@dataclass(frozen=True)
class Reference:
    key: str
    kind: str
    fields: dict[str, str]

    @cached_property
    def text(self) -> str:
        get = self.fields.get
        if not get("title"):
            return self.fields["howpublished"]
        authors = get("author", "").split(" and ")
        names = " and ".join(filter(None, ["; ".join(authors[:-1]), authors[-1]]))
        issue = f"({get('number')})" if get("number") else ""
        journal = f"{get('journal')} {get('volume')}{issue}" if get("journal") else ""
        parts = [
            f"{names} ({get('year')})" if get("year") else names,
            get("title"),
            ", ".join(filter(None, [journal, get("pages", "").replace("--", "–")])),
            get("note"),
            f"doi:{get('doi')}" if get("doi") else "",
        ]
        return ". ".join(part.rstrip(".") for part in parts if part) + "."

    @cached_property
    def bibtex(self) -> str:
        def escaped(text: str) -> str:
            return re.sub(r"[\\~^&%$#_{}]", lambda found: _TEX_NAMES.get(found[0], "\\" + found[0]), text)

        fields = {name: escaped(text) for name, text in self.fields.items()}
        if "," not in fields.get("author", ","):
            fields["author"] = f"{{{fields['author']}}}"  # A body, whose last word is no surname.
        lines = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
        return f"@{self.kind}{{{self.key},\n{lines}}}"


def _article(key: str, **fields: str) -> tuple[str, Reference]:
    return key, Reference(key, "article", fields)


def _web_page(key: str, **fields: str) -> tuple[str, Reference]:
    return key, Reference(key, "misc", fields)


PAPERS = dict(
    [
        _article(
            "reid",
            author="Reid, Alice and Jaadla, Hannaliis and Garrett, Eilidh and Schürer, Kevin",
            year="2020",
            title="Adapting the Own Children Method to allow comparison of fertility between populations "
            "with different marriage regimes",
            journal="Population Studies",
            volume="74",
            number="2",
            doi="10.1080/00324728.2019.1630563",
        ),
        _article(
            "goose",
            author="Goose, Nigel",
            year="2008",
            title="Measuring illegitimate fertility",
            journal="Local Population Studies",
            volume="80",
        ),
        _article(
            "hauer",
            author="Hauer, Mathew E. and Schmertmann, Carl P.",
            year="2020",
            title="Population pyramids yield accurate estimates of total fertility rates",
            journal="Demography",
            volume="57",
            doi="10.1007/s13524-019-00842-x",
        ),
        _article(
            "taylor",
            author="Taylor, Wallis",
            year="1952",
            title="Cohort analysis of fertility in England and Wales, 1939-50",
            journal="British Journal of Social Medicine",
            volume="6",
            number="4",
            doi="10.1136/jech.6.4.226",
        ),
        _web_page(
            "princeton",
            author="Office of Population Research",
            title="Princeton European Fertility Project: definition of fertility indices",
            note="https://oprdata.princeton.edu/Archive/PEFP/indices.aspx",
        ),
        _web_page(
            "rodriguez",
            author="Rodríguez, Germán",
            title="Coale's marital fertility model",
            note="https://grodri.github.io/demography/brostrom",
        ),
    ]
)


@cache
def software_reference() -> Reference:
    fields = {
        "author": SOFTWARE_AUTHOR,
        "year": str(RELEASE_YEAR),
        "title": "Fertility Explorer",
        "note": f"Computer software, version {version('fertility-explorer')}",
    }
    return Reference("fertility-explorer", "misc", fields)
