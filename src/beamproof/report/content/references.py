"""The sources of the methods and the data."""

from beamproof.analysis.tables.verdict_rows import DesignValueRow
from beamproof.methods.base import Method
from beamproof.report.content.results import Results
from beamproof.report.language import verbatim
from beamproof.report.markup import plain
from beamproof.report.model import Reference

R = Reference
REFERENCES = {
    "gb50010": R(
        "{Ministry of Housing and Urban-Rural Development of China}",
        "2010",
        "GB 50010-2010, Code for design of concrete structures",
        "China Building Industry Press",
    ),
    "aci318_08": R(
        "{ACI Committee 318}",
        "2008",
        "Building code requirements for structural concrete (ACI 318-08)",
        "American Concrete Institute",
    ),
    "aci318_19": R(
        "{ACI Committee 318}",
        "2019",
        "Building code requirements for structural concrete (ACI 318-19)",
        "American Concrete Institute",
    ),
    "aci318_14": R(
        "{ACI Committee 318}",
        "2014",
        "Building code requirements for structural concrete (ACI 318-14)",
        "American Concrete Institute",
    ),
    "aci440_15": R(
        "{ACI Committee 440}",
        "2015",
        "Guide for the design and construction of structural concrete reinforced with FRP bars (ACI 440.1R-15)",
        "American Concrete Institute",
    ),
    "csa_s806_12": R("{CSA Group}", "2012", "CSA S806-12, Design and construction of building structures with FRP", ""),
    "gb50608": R(
        "{Ministry of Housing and Urban-Rural Development of China}",
        "2020",
        "GB 50608-2020, Technical standard for fiber reinforced polymer (FRP) in construction",
        "",
    ),
    "jsce1997": R(
        "{JSCE}",
        "1997",
        "Recommendation for design and construction of concrete structures using continuous fiber reinforcing "
        "materials",
        "",
    ),
    "frosch1999": R(
        "Frosch, R. J.",
        "1999",
        "Another look at cracking and crack control in reinforced concrete",
        "ACI Structural Journal",
        "article",
        volume="96",
        number="3",
    ),
    "liang2026": R(
        "{Liang, D., Cao, J., Liu, J., et al.}",
        "2026",
        "FRP-ShearPred",
        "Software and data",
        doi="10.5281/zenodo.19503522",
    ),
    "ec2_2004": R("{CEN}", "2004", "EN 1992-1-1:2004, Eurocode 2: Design of concrete structures, Part 1-1", ""),
    "ec2_2023": R("{CEN}", "2023", "EN 1992-1-1:2023, Eurocode 2: Design of concrete structures, Part 1-1", ""),
    "en1990": R("{CEN}", "2002", "EN 1990, Eurocode: Basis of structural design, Annex D", ""),
    "mc2010": R("{fib}", "2013", "fib Model Code for Concrete Structures 2010", ""),
    "csa_a23_3": R("{CSA Group}", "", "CSA A23.3, Design of concrete structures", ""),
    "zsutty1971": R(
        "Zsutty, T.",
        "1971",
        "Shear strength prediction for separate categories of simple beam tests",
        "ACI Journal",
        "article",
        volume="68",
        number="2",
        pages="138–143",
        doi="10.14359/11300",
    ),
    "russo2005": R(
        "Russo, G. and Venir, R. and Pauletta, M.",
        "2005",
        "Reinforced concrete deep beams: shear strength model and design formula",
        "ACI Structural Journal",
        "article",
        volume="102",
        number="3",
    ),
    "orangun1977": R(
        "Orangun, C. O. and Jirsa, J. O. and Breen, J. E.",
        "1977",
        "A reevaluation of test data on development length and splices",
        "ACI Journal",
        "article",
        volume="74",
        number="3",
        pages="114–122",
        doi="10.14359/10993",
    ),
    "megahed2024": R(
        "Megahed, K.",
        "2024",
        "Prediction and reliability analysis of shear strength of RC deep beams",
        "Scientific Reports",
        "article",
        volume="14",
        pages="14590",
        doi="10.1038/s41598-024-64386-w",
    ),
    "feng2021": R(
        "Feng, D.-C. and Wang, W.-J. and Mangalathu, S. and Hu, G. and Wu, T.",
        "2021",
        "Implementing ensemble learning methods to predict the shear strength of RC deep beams with/without web "
        "reinforcements",
        "Engineering Structures",
        "article",
        volume="235",
        pages="111979",
        doi="10.1016/j.engstruct.2021.111979",
    ),
    "cakiroglu_bond": R("{ccakiroglu}", "", "Bond.xlsx, a database of bond tests", "GitHub repository ccakiroglu/bond"),
    "beamproof": R("{The beamproof authors}", "2026", "beamproof", "Software"),
}


def cited(reference: Reference) -> str:
    """A language has its own style of citing, and its own names for its sources."""
    return verbatim(str(reference)) if reference.authors else str(reference)


def references(results: Results, methods: list[Method]) -> dict[str, Reference]:
    """Those of the listed methods and of the datasets. A user's own are cited by the source that they state."""
    keys = [method.reference for method in methods] + [dataset.provenance.reference for dataset in results.datasets]
    keys += ["beamproof", *(key for added in results.contributions for key in added.references)]
    if any(not (results.is_few(row.quantity) and results.is_short) for row in results.rows(DesignValueRow)):
        keys.append("en1990")
    listed = REFERENCES | results.paper_references
    known = {key: listed[key] for key in sorted(set(keys) & set(listed), key=lambda key: str(listed[key]).casefold())}
    own = [
        (results.names.method(method.id), method.source, method.reference)
        for method in methods
        if not method.origin.base
    ]
    own += [(dataset.name, dataset.provenance.source, dataset.provenance.reference) for dataset in results.datasets]
    titles = [f"{plain(name)}: {source}" for name, source, key in own if source and key not in listed]
    return known | {f"own{count}": Reference("", "", title, "") for count, title in enumerate(titles, 1)}
