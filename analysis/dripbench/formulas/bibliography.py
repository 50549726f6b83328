"""The one bibliography, which serves the docstrings, the manual and the reports.

An entry holds only what could be checked, so some lack a title or a year. docs/references.md lists the same
works, and a test keeps the two alike.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Work:
    """A publication. A field is empty where it could not be checked.

    Parameters
    ----------
    citation : str
        The short name by which a text cites the work, such as "Keller and Karmeli (1974)".
    authors, year, title
        As the work gives them.
    published : str
        The journal with its volume and pages, or the publisher.
    doi : str
        The bare identifier, without "doi:" or an address.
    cited_in : Work, optional
        The text through which the work is known, where its own could not be read.
    note : str
        Whole sentences that a reader needs in order to find or to judge the work.

    Examples
    --------
    >>> print(STUDENT_1908.citation)
    Student (1908)
    >>> print(STUDENT_1908.reference)
    Student (1908). The probable error of a mean. Biometrika 6(1), 1–25. doi:10.1093/biomet/6.1.1
    """

    citation: str
    authors: str = ""
    year: int | None = None
    title: str = ""
    published: str = ""
    doi: str = ""
    cited_in: "Work | None" = None
    note: str = ""

    @property
    def reference(self) -> str:
        """The full text for a list of references."""
        byline = self.authors
        if self.year is not None:
            byline += f" ({self.year})"

        sentences = [f"{part}." for part in (byline, self.title, self.published) if part]
        if self.note:
            sentences.append(self.note)
        if self.cited_in is not None:
            sentences.append(f"Cited in: {self.cited_in.citation}.")
        if self.doi:
            sentences.append(f"doi:{self.doi}")
        return " ".join(sentences)


# The formulas were taken from these four texts. The copies that were read do not name their authors.

LEAK_STUDY = Work(
    citation="The leak study",
    note=(
        "A field study, in Spanish, of how a leak affects the emission uniformity and the pressure of a drip "
        "lateral, made at San Agustín, Huila, Colombia."
    ),
)
FRICTION_CHAPTER = Work(
    citation="The friction chapter",
    title="Fricción e hidráulica de la línea lateral",
    note="Chapter 5 of a manual of drip and micro irrigation that presents the program of Cal Poly's ITRC.",
)
SIZING_PAPER = Work(
    citation="The sizing paper",
    note=(
        "A paper, in Spanish, on sizing conventional and telescopic pipes with multiple outlets by a power "
        "model and a cubic equation."
    ),
)
NETWORK_PAPER = Work(
    citation="The network paper",
    title="Algunos aspectos en el diseño hidráulico y económico de redes en sistemas de riego por goteo",
    published="Ingeniería e Investigación",
)

# The other works are in alphabetical order.

BAGARELLO_1997 = Work(
    citation="Bagarello and others (1997)",
    authors="Bagarello and others",
    year=1997,
    cited_in=LEAK_STUDY,
)
BARRAGAN_2006 = Work(
    citation="Barragán, Bralts and Wu (2006)",
    authors="Barragán, J., Bralts, V. and Wu, I. P.",
    year=2006,
    title="Assessment of emission uniformity for micro-irrigation design",
    published="Biosystems Engineering, pages 89–97",
    doi="10.1016/j.biosystemseng.2005.09.010",
    note="Its copyright is of 2005, the year by which the reports name its EU.",
    cited_in=LEAK_STUDY,
)
BLASIUS_1913 = Work(
    citation="Blasius (1913)",
    authors="Blasius, H.",
    year=1913,
    title="Das Aehnlichkeitsgesetz bei Reibungsvorgängen in Flüssigkeiten",
    published="Mitteilungen über Forschungsarbeiten auf dem Gebiete des Ingenieurwesens, 1–41",
    doi="10.1007/978-3-662-02239-9_1",
    cited_in=FRICTION_CHAPTER,
)
BOSWELL_1984 = Work(
    citation="Boswell (1984)",
    authors="Boswell",
    year=1984,
    title="Hardie Microirrigation Design Manual",
    cited_in=FRICTION_CHAPTER,
)
BRALTS = Work(
    citation="Bralts (undated)",
    authors="Bralts",
    note="The split of a CV into its causes goes by this name. The publication could not be checked.",
)
CHRISTIANSEN_1942 = Work(
    citation="Christiansen (1942)",
    authors="Christiansen, J. E.",
    year=1942,
    title="Irrigation by sprinkling",
    published="California Agricultural Experiment Station Bulletin 670",
    cited_in=LEAK_STUDY,
)
CHURCHILL_1977 = Work(
    citation="Churchill (1977)",
    authors="Churchill, S. W.",
    year=1977,
    title="Friction-factor equation spans all fluid-flow regimes",
    published="Chemical Engineering 84(24), 91–92",
)
DENICULI_1992 = Work(
    citation="Denículi and others (1992)",
    authors="Denículi and others",
    year=1992,
    cited_in=SIZING_PAPER,
)
EFRON_TIBSHIRANI_1993 = Work(
    citation="Efron and Tibshirani (1993)",
    authors="Efron, B. and Tibshirani, R. J.",
    year=1993,
    title="An Introduction to the Bootstrap",
    published="Chapman & Hall/CRC, Boca Raton",
)
FELTZ_MILLER_1996 = Work(
    citation="Feltz and Miller (1996)",
    authors="Feltz, C. J. and Miller, G. E.",
    year=1996,
    title="An asymptotic test for the equality of coefficients of variation from k populations",
    published="Statistics in Medicine 15, 647–658",
)
ISO_9261_2004 = Work(
    citation="ISO 9261 (2004)",
    authors="ISO 9261",
    year=2004,
    title="Agricultural irrigation equipment – Emitters and emitting pipe – Specification and test methods",
    published="International Organization for Standardization",
    note="Only its title and its scope could be checked.",
)
KELLER_BLIESNER_1990 = Work(
    citation="Keller and Bliesner (1990)",
    authors="Keller, J. and Bliesner, R. D.",
    year=1990,
    title="Sprinkle and Trickle Irrigation",
    published="Van Nostrand Reinhold, New York",
    cited_in=FRICTION_CHAPTER,
)
KELLER_KARMELI_1974 = Work(
    citation="Keller and Karmeli (1974)",
    authors="Keller, J. and Karmeli, D.",
    year=1974,
    title="Trickle irrigation design parameters",
    published="Transactions of the ASAE 17(4), 678–684",
    cited_in=LEAK_STUDY,
)
KELLER_KARMELI_1975 = Work(
    citation="Keller and Karmeli (1975)",
    authors="Keller and Karmeli",
    year=1975,
    cited_in=LEAK_STUDY,
)
KRAMER_1956 = Work(
    citation="Kramer (1956)",
    authors="Kramer, C. Y.",
    year=1956,
    title="Extension of multiple range tests to group means with unequal numbers of replications",
    published="Biometrics 12(3), 307–310",
    doi="10.2307/3001469",
)
MERRIAM_KELLER_1978 = Work(
    citation="Merriam and Keller (1978)",
    authors="Merriam, J. L. and Keller, J.",
    year=1978,
    title="Farm Irrigation System Evaluation: A Guide for Management",
    published="Utah State University, Logan",
)
MONTALVO_2007 = Work(
    citation="Montalvo (2007)",
    authors="Montalvo",
    year=2007,
    cited_in=SIZING_PAPER,
)
PERBONI_2015 = Work(
    citation="Perboni and others (2015)",
    authors="Perboni, A., Frizzone, J. A., de Camargo, A. P. and Pinto, M. F.",
    year=2015,
    title="Modelling head loss along emitting pipes using dimensional analysis",
    published="Engenharia Agrícola 35(3), 442–457",
    doi="10.1590/1809-4430-Eng.Agric.v35n3p442-457/2015",
)
PIEPHO_2004 = Work(
    citation="Piepho (2004)",
    authors="Piepho, H.-P.",
    year=2004,
    title="An algorithm for a letter-based representation of all-pairwise comparisons",
    published="Journal of Computational and Graphical Statistics 13(2), 456–466",
    doi="10.1198/1061860043515",
)
PRIM_1957 = Work(
    citation="Prim (1957)",
    authors="Prim, R. C.",
    year=1957,
    title="Shortest connection networks and some generalizations",
    published="Bell System Technical Journal 36(6), 1389–1401",
    doi="10.1002/j.1538-7305.1957.tb01515.x",
)
ROSSMAN_2000 = Work(
    citation="Rossman (2000)",
    authors="Rossman, L. A.",
    year=2000,
    title="EPANET 2 Users Manual",
    published="EPA/600/R-00/057, U.S. Environmental Protection Agency, Cincinnati",
)
SOLOMON_1979 = Work(
    citation="Solomon (1979)",
    authors="Solomon",
    year=1979,
    note="The classes of an emitter's CV go by this name. The publication could not be checked.",
)
STUDENT_1908 = Work(
    citation="Student (1908)",
    authors="Student",
    year=1908,
    title="The probable error of a mean",
    published="Biometrika 6(1), 1–25",
    doi="10.1093/biomet/6.1.1",
)
TUKEY_1949 = Work(
    citation="Tukey (1949)",
    authors="Tukey, J. W.",
    year=1949,
    title="Comparing individual means in the analysis of variance",
    published="Biometrics 5(2), 99–114",
    doi="10.2307/3001913",
)
WELCH_1947 = Work(
    citation="Welch (1947)",
    authors="Welch, B. L.",
    year=1947,
    title=(
        "The generalization of 'Student's' problem when several different population variances are involved"
    ),
    published="Biometrika 34(1–2), 28–35",
    doi="10.1093/biomet/34.1-2.28",
)

# Every work above, in that order.
WORKS: tuple[Work, ...] = tuple(value for value in list(globals().values()) if isinstance(value, Work))
