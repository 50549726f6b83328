"""A blank campaign, with its sheets and a field sheet to print."""

from os import PathLike
from pathlib import Path
from typing import Literal, get_args

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from dripbench.disk.text import write_new
from dripbench.files.blank_sheets import BLANKS
from dripbench.files.sheet_campaigns.cells import BYTE_ORDER_MARK
from dripbench.formulas.choices import check_choice
from dripbench.messages.catalogs import writes_decimal_comma
from dripbench.messages.errors import InputError
from dripbench.messages.language import Language, _, language, use_language

TemplateKind = Literal["lateral", "field", "emitter", "series"]

_EMITTER_COUNTS = range(2, 10_001)
_REPEAT_COUNTS = range(1, 11)
# The other kinds have their emitters several times over in one sheet, which must stay within its limits.
_EMITTER_COUNTS_OF_A_SAMPLE = range(2, 201)

_USUAL_LATERAL_EMITTERS = 83
_USUAL_LATERAL_REPEATS = 4
_TAPS_AFTER_THE_INLET = 5

_templates = Environment(
    loader=PackageLoader("dripbench.files"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)


def save_template(
    folder: str | PathLike[str],
    emitters: int | None = None,
    repeats: int | None = None,
    lang: Language = "en",
    *,
    kind: TemplateKind = "lateral",
) -> list[Path]:
    """Write a blank campaign, its sheets, and a field sheet to print. No file is ever overwritten.

    Parameters
    ----------
    folder : str or path
        It is made if need be.
    emitters : int, optional
        How many a lateral has, from 2 to 10,000, and 83 unless given. For the other kinds it is from 2 to
        200: the plants caught on each lateral of a block (4), the emitters of a test (25), or those caught
        on each lateral of a series (8).
    repeats : int, optional
        How many times each emitter is to be caught, from 1 to 10. Unless given, it is 4 for a lateral and
        1 for the other kinds.
    lang : str
        The code of a language, such as "es".
    kind : {"lateral", "field", "emitter", "series"}
        The kind of trial.

    Returns
    -------
    list of Path
        The files. Whatever must be measured is left empty in them.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in save_template(folder, emitters=20)]
    ['campaign.toml', 'field-sheet.html', 'intact.csv', 'leak.csv']
    """
    with use_language(lang):
        check_choice("kind", kind, get_args(TemplateKind))
        if kind == "lateral":
            texts = _lateral_texts(emitters, repeats)
        else:
            texts = _sheet_campaign_texts(kind, emitters, repeats)

        files = {Path(folder, name): text for name, text in texts.items()}
        write_new(files)
    return list(files)


def _lateral_texts(emitters: int | None, repeats: int | None) -> dict[str, str]:
    if emitters is None:
        emitters = _USUAL_LATERAL_EMITTERS
    if repeats is None:
        repeats = _USUAL_LATERAL_REPEATS
    if emitters not in _EMITTER_COUNTS or repeats not in _REPEAT_COUNTS:
        raise InputError(_("A template has 2 to 10,000 emitters, and 1 to 10 repeats."))
    emitters = int(emitters)
    repeats = int(repeats)

    taps = _taps(emitters)
    sheet = _as_csv(_lateral_cells(emitters, repeats))
    return {
        "campaign.toml": _render("campaign.toml", emitters=emitters, taps=taps),
        "field-sheet.html": _render("field-sheet.html", emitters=emitters, repeats=repeats, taps=taps),
        "intact.csv": sheet,
        "leak.csv": sheet,
    }


def _sheet_campaign_texts(kind: str, emitters: int | None, repeats: int | None) -> dict[str, str]:
    blank = BLANKS[kind]
    if emitters is None:
        emitters = blank.usual_emitters
    if repeats is None:
        repeats = 1
    if emitters not in _EMITTER_COUNTS_OF_A_SAMPLE or repeats not in _REPEAT_COUNTS:
        raise InputError(_("A template of this kind has 2 to 200 emitters, and 1 to 10 repeats."))

    sheet = blank.make(int(emitters), int(repeats))
    return {
        "campaign.toml": _render(f"{kind}.toml", kind=kind),
        "field-sheet.html": _render("blank-sheet.html", sheet=sheet),
        "catches.csv": _as_csv(sheet.cells()),
    }


def _render(template: str, **values: object) -> str:
    return _templates.get_template(template).render(_=_, lang=language(), **values)


def _taps(emitters: int) -> list[int]:
    """Return the inlet, which is emitter 0, and the emitter at each fifth of the length."""
    taps = {0}
    for fifth in range(1, _TAPS_AFTER_THE_INLET + 1):
        taps.add(max(1, round(emitters * fifth / _TAPS_AFTER_THE_INLET)))
    return sorted(taps)


def _lateral_cells(emitters: int, repeats: int) -> list[list[str]]:
    headings = [_("Emitter")]
    headings += [f"R{repeat} (mL)" for repeat in range(1, repeats + 1)]
    rows = [[_("Catch time: 1 min")], headings]
    for emitter in range(1, emitters + 1):
        rows.append([str(emitter)] + [""] * repeats)
    return rows


def _as_csv(rows: list[list[str]]) -> str:
    # Where the decimal mark is a comma, a spreadsheet expects semicolons between cells.
    separator = ";" if writes_decimal_comma(language()) else ","
    return BYTE_ORDER_MARK + "".join(separator.join(row) + "\r\n" for row in rows)
