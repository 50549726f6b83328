"""The classes, from excellent to unacceptable, into which the field sorts a measure of uniformity."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from dripbench.formulas.arrays import TextOrArray, floats
from dripbench.formulas.choices import check_choice
from dripbench.formulas.uniformity import EmitterSource

# A value is rounded to this many decimals, so that the noise of arithmetic cannot carry it across a limit.
DECIMALS_AT_A_LIMIT = 9


def du_class(du: ArrayLike) -> TextOrArray:
    """Class of a low-quarter distribution uniformity that was measured in the field.

    Parameters
    ----------
    du : array-like
        Distribution uniformity in %.

    Returns
    -------
    "excellent" from 90, "good" from 80, "fair" from 70, and else "poor". A missing DU gives None.

    References
    ----------
    The manual, docs/methods.md.

    Examples
    --------
    >>> du_class(90)
    'excellent'
    >>> du_class([85, 75.4, 60]).tolist()
    ['good', 'fair', 'poor']
    """
    return _classify(du, _class_of_du)


def cv_class(cv: ArrayLike, source: EmitterSource = "point") -> TextOrArray:
    """Class of the emitters' own coefficient of variation.

    Parameters
    ----------
    cv : array-like
        Coefficient of variation of the flows at one pressure, as a fraction.
    source : {"point", "line"}
        Drippers are point sources, and tape is a line source.

    Returns
    -------
    For point sources, "excellent" below 0.05, "average" to 0.07, "marginal" to 0.11 and "poor" to 0.15. For
    line sources, "excellent" below 0.10, "average" to 0.20 and "poor" to 0.30. Any more is "unacceptable".
    A missing CV gives None.

    References
    ----------
    Solomon (1979), for point sources.

    Examples
    --------
    >>> cv_class(0.047), cv_class(0.12), cv_class(0.12, "line")
    ('excellent', 'poor', 'average')
    """
    by_source = {"point": _class_of_point_cv, "line": _class_of_line_cv}
    check_choice("source", source, by_source)
    return _classify(cv, by_source[source])


def flow_variation_class(variation: ArrayLike) -> TextOrArray:
    """Class of the flow variation that differences of pressure cause.

    The limits do not suit measured flows, whose manufacturing scatter alone often breaks them.

    Parameters
    ----------
    variation : array-like
        Flow variation in %, as `flow_variation` gives it.

    Returns
    -------
    "desirable" to 10, "acceptable" to 20, and else "unacceptable". A missing variation gives None.

    References
    ----------
    The manual, docs/methods.md.

    Examples
    --------
    >>> flow_variation_class(10), flow_variation_class(15)
    ('desirable', 'acceptable')
    """
    return _classify(variation, _class_of_flow_variation)


def _classify(values: ArrayLike, class_of: Callable[[float], str]) -> TextOrArray:
    """Return the class of a number, or an array with the class of each of many. That of NaN is None."""
    values = floats(values)
    rounded = [round(value, DECIMALS_AT_A_LIMIT) for value in values.ravel().tolist()]
    classes = [None if math.isnan(value) else class_of(value) for value in rounded]
    if values.ndim == 0:
        return classes[0]

    dtype = object if None in classes else str
    return np.array(classes, dtype=dtype).reshape(values.shape)


def _class_of_du(du: float) -> str:
    if du >= 90:
        return "excellent"
    if du >= 80:
        return "good"
    if du >= 70:
        return "fair"
    return "poor"


def _class_of_point_cv(cv: float) -> str:
    if cv < 0.05:
        return "excellent"
    if cv <= 0.07:
        return "average"
    if cv <= 0.11:
        return "marginal"
    if cv <= 0.15:
        return "poor"
    return "unacceptable"


def _class_of_line_cv(cv: float) -> str:
    if cv < 0.10:
        return "excellent"
    if cv <= 0.20:
        return "average"
    if cv <= 0.30:
        return "poor"
    return "unacceptable"


def _class_of_flow_variation(variation: float) -> str:
    if variation <= 10:
        return "desirable"
    if variation <= 20:
        return "acceptable"
    return "unacceptable"
