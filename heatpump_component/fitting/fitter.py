"""Least squares with priors, for any model of a table. It knows nothing of heat pumps.

A problem has three parts:

- *Shared parameters* have one value for the whole table, like a compressor's swept volume.
- *Row unknowns* have a value of their own in each row, like a speed that the table does not state.
- *Observations* are the positive numbers that each row states, like heat and power.

Each parameter and unknown has a `Prior`, and is counted as z: its distance from the prior's
centre, in widths of the prior. Within the bounds on z, the fit minimises

    sum(r**2) + sum(z**2),    r = ln(predicted / observed) / scatter

That is the most probable z if errors and priors are normal. The priors decide whatever the data
leave open, so there may be fewer observations than unknowns. `fit` takes four steps:

1. A robust fit, in which r is replaced by k * asinh(r / k). That equals r near zero but grows
   only as its logarithm, so a misprint hardly pulls. A row that this fit misses is *suspect*.
2. The plain fit, without the suspects. For data that are known for outliers, it stays robust.
3. The width that is left of each shared prior. With J = dr/dz, the covariance of z is
   (J'J + I)**-1, and the widths are the roots of its diagonal.
4. Cross-validation: each row is predicted with shared parameters that were fitted without it.
   The row's own unknowns, if it has any, are still fitted to it, since nothing else can give them.

J comes from finite differences, so a model only has to give its values. A row's unknowns affect no
other row. So J is sparse, and the work grows in proportion to the rows.

Source: the objective and the covariance are those of Bayesian least squares, linearised at the
optimum. SciPy's `least_squares` finds the minimum. The robust residual and the rule for suspects
are our own.
Range: a smooth model, and a table in which most rows are sound. The minimum is a local one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_ROBUST_KNEE = 2  # k, in scatters; our choice
_SUSPECT_OVER_MEDIAN = 4  # a suspect's error over that of the median row; our choice

# Of the cross-validation. Many rows need few folds, and many would be slow. The numbers are prime,
# so that a fold does not take the same place in each block of a regular table.
_FOLDS = 19
_MOST_ROWS_FOR_ALL_FOLDS = 60
_FEWEST_FOLDS = 7

# Numerical settings.
_LEAST_PREDICTION = 1e-9  # keeps the logarithm finite where the model gives nothing
_NUDGE = 1e-4  # in z, for finite differences; far above the noise of a model that iterates
_OFF_A_BOUND = 0.5  # in z
_NEGLIGIBLE = 1e-3  # widths of a prior
_MOST_EVALUATIONS = 200  # steps of one search
_MOST_DENSE = 150  # unknowns, up to which dense algebra is the faster
_SPARSE_TOLERANCE = 1e-10  # of the iterative solver that finds a step if J is sparse


UNFIXED_WIDTH = 0.6
"""The data do not fix a parameter if they leave more of its prior's width; our choice."""


@dataclass(frozen=True, kw_only=True)
class Prior:
    """What is believed of a number before the fit.

    The number is `centre + width * z`, or `centre * exp(width * z)` if it `is_scale`.
    """

    name: str
    centre: Any
    """One number. For a row unknown it may also be an array with one number for each row."""
    width: Any
    """The standard deviation of the number, or of its logarithm if it is a scale. It may be an
    array like `centre`, with a zero for each row whose value is known."""
    is_scale: bool = False
    z_bounds: tuple[float, float] = (-6, 6)

    def value(self, z: Any) -> Any:
        step = self.width * z
        return self.centre * np.exp(step) if self.is_scale else self.centre + step


@dataclass(frozen=True, kw_only=True)
class Observations:
    values: Array
    """Positive numbers, indexed by row and column. NaN is a value that a row does not state."""
    scatter: Any
    """The relative standard deviation: one number, or one for each column or for each value."""
    suspect_error: float
    """A row is never suspect while its relative errors are all smaller than this."""
    has_outliers: bool = False
    """True if even sound rows often miss by several scatters. All steps are then robust."""
    is_usable: Array | None = None
    """False for each row that is known to be wrong before the fit. `None` takes all rows."""


@dataclass(frozen=True, kw_only=True)
class FitProblem:
    shared: Sequence[Prior]
    row_unknowns: Sequence[Prior] = ()
    observations: Observations
    model: Callable[[Array, Array], Array]
    """Takes the shared parameters' values, and the row unknowns' indexed by row and unknown. It
    returns its predictions, indexed like the observations."""
    tolerance: float = 1e-5
    """A search ends once a step lowers the objective by a smaller share."""


@dataclass(frozen=True, kw_only=True)
class Fit:
    shared: Array
    """The values of the shared parameters, in the order of their priors."""
    row_unknowns: Array
    """The values of the row unknowns, indexed by row and unknown."""
    predictions: Array
    """What the model gives with these values, indexed by row and column."""
    cross_validated: Array | None
    """The predictions with shared parameters that were fitted without the row, if asked for."""
    is_suspect: Array
    """True for each row that was left out, as unusable or because the others contradict it."""
    widths_left: Array
    """Each shared parameter's width over its prior's: 1 if the data say nothing of it."""
    has_converged: bool
    """False if a search after the robust one used up its evaluations before it had settled."""


def fit(problem: FitProblem, *, cross_validate: bool = True) -> Fit:
    """Return the most probable parameters and unknowns, and how well they explain the table."""
    observations = problem.observations
    row_count = len(observations.values)
    is_usable = observations.is_usable
    if is_usable is None:
        is_usable = np.full(row_count, True)
    search = _Search(problem)
    centres = _Estimate(
        shared=np.array([_first_z(prior) for prior in problem.shared]),
        rows=np.zeros((row_count, len(problem.row_unknowns))),
    )

    robust = search.minimise(centres, is_usable, is_first=True)
    misses = np.abs(search.errors(robust)).max(axis=1)
    usual_miss = np.median(misses[is_usable]) if is_usable.any() else 0.0
    largest_miss = max(observations.suspect_error, _SUSPECT_OVER_MEDIAN * usual_miss)
    is_trusted = is_usable & (misses < largest_miss)

    best = search.minimise(robust, is_trusted)
    best = search.minimise(best, ~is_trusted, holds_shared=True)
    return Fit(
        shared=search.shared_values(best.shared),
        row_unknowns=search.row_values(best.rows),
        predictions=search.predictions(best),
        cross_validated=_cross_validated(search, best, is_trusted) if cross_validate else None,
        is_suspect=~is_trusted,
        widths_left=_widths_left(
            search.weighted_slopes(best, is_trusted, observations.has_outliers)
        ),
        has_converged=search.has_converged,
    )


def _first_z(prior: Prior) -> float:
    """Start at the centre, unless that is a bound, from which SciPy would take only tiny steps."""
    low, high = prior.z_bounds
    return float(np.clip((low + high) / 2, -_OFF_A_BOUND, _OFF_A_BOUND)) if low * high == 0 else 0.0


def without_negligible(values: Array, priors: Sequence[Prior]) -> Array:
    """Return the values with 0 for each that is all but 0: a search stops short of its bounds."""
    widths = np.array([0 if prior.is_scale else prior.width for prior in priors])
    return np.where(np.abs(values) < _NEGLIGIBLE * widths, 0.0, values)


@dataclass(frozen=True, kw_only=True)
class _Estimate:
    """The z of each shared parameter, and the z of each row's unknowns."""

    shared: Array
    rows: Array


@dataclass(frozen=True, kw_only=True)
class _Slopes:
    """The derivatives of r by z, indexed by row, column and parameter."""

    by_shared: Array
    by_own_row: Array


class _Search:
    """Evaluates a problem in terms of z, and minimises its objective over any choice of rows."""

    def __init__(self, problem: FitProblem) -> None:
        self._problem = problem
        self.has_converged = True

    def shared_values(self, z: Array) -> Array:
        return np.array([prior.value(z[index]) for index, prior in enumerate(self._problem.shared)])

    def row_values(self, z: Array) -> Array:
        values = np.empty_like(z)
        for index, prior in enumerate(self._problem.row_unknowns):
            values[:, index] = prior.value(z[:, index])
        return values

    def predictions(self, z: _Estimate) -> Array:
        return self._problem.model(self.shared_values(z.shared), self.row_values(z.rows))

    def errors(self, z: _Estimate) -> Array:
        """Return ln(predicted / observed), and zero where nothing is observed."""
        observed = self._problem.observations.values
        # `fmax` also replaces a NaN, so a model that fails at a row misses it by far.
        predicted = np.fmax(self.predictions(z), _LEAST_PREDICTION)
        return np.where(np.isnan(observed), 0.0, np.log(predicted / observed))

    def residuals(self, z: _Estimate) -> Array:
        residuals: Array = self.errors(z) / self._problem.observations.scatter
        return residuals

    def weighted_slopes(
        self, z: _Estimate, rows: Array, robust: bool, holds_shared: bool = False
    ) -> _Slopes:
        """Take finite differences of the chosen rows' r, or of their robust form.

        One evaluation nudges an unknown in all rows at once.
        """
        here = self.residuals(z)

        def differences(nudged: list[_Estimate]) -> Array:
            found = np.empty((*here.shape, len(nudged)))
            for index, estimate in enumerate(nudged):
                found[..., index] = (self.residuals(estimate) - here) / _NUDGE
            weights = 1 / np.hypot(1, here / _ROBUST_KNEE) if robust else np.ones_like(here)
            return (found * weights[..., None])[rows]

        shared_nudges = _NUDGE * np.eye(0 if holds_shared else len(z.shared))
        row_nudges = _NUDGE * np.eye(z.rows.shape[1])
        return _Slopes(
            by_shared=differences([replace(z, shared=z.shared + dz) for dz in shared_nudges]),
            by_own_row=differences([replace(z, rows=z.rows + dz) for dz in row_nudges]),
        )

    def minimise(
        self, start: _Estimate, rows: Array, *, is_first: bool = False, holds_shared: bool = False
    ) -> _Estimate:
        """Fit to the rows that the mask chooses. The unknowns of the others stay as they start."""
        from scipy.optimize import least_squares

        robust = is_first or self._problem.observations.has_outliers
        # SciPy's vector x holds the free shared parameters, and then each chosen row's unknowns.
        free_shared = [] if holds_shared else list(self._problem.shared)
        priors = free_shared + list(self._problem.row_unknowns) * np.count_nonzero(rows)
        if not priors:
            return start
        split = len(free_shared)
        is_sparse = len(priors) > _MOST_DENSE

        def estimate(x: Array) -> _Estimate:
            all_rows = start.rows.copy()
            all_rows[rows] = x[split:].reshape(all_rows[rows].shape)
            return _Estimate(shared=start.shared if holds_shared else x[:split], rows=all_rows)

        def terms(x: Array) -> Array:
            r = self.residuals(estimate(x))[rows]
            if robust:
                r = _ROBUST_KNEE * np.arcsinh(r / _ROBUST_KNEE)
            return np.concatenate([r.ravel(), x])

        def jacobian(x: Array) -> Any:
            return _jacobian(
                self.weighted_slopes(estimate(x), rows, robust, holds_shared), is_sparse
            )

        solution = least_squares(
            terms,
            np.concatenate([start.shared[:split], start.rows[rows].ravel()]),
            jac=jacobian,
            bounds=np.transpose([prior.z_bounds for prior in priors]),
            ftol=self._problem.tolerance,
            max_nfev=_MOST_EVALUATIONS,
            tr_options={"atol": _SPARSE_TOLERANCE, "btol": _SPARSE_TOLERANCE} if is_sparse else {},
        )
        if not is_first:  # the first fit only has to come near enough to show the suspects
            self.has_converged &= bool(solution.success)
        return estimate(solution.x)


def _jacobian(slopes: _Slopes, is_sparse: bool) -> Any:
    """Return the derivatives of all r, and then of all z, by z."""
    from scipy import linalg, sparse

    row_count, column_count, shared_count = slopes.by_shared.shape
    by_shared = slopes.by_shared.reshape(row_count * column_count, shared_count)
    if slopes.by_own_row.size == 0:
        return np.vstack([by_shared, np.eye(shared_count)])
    # The row unknowns make one block for each row, along the diagonal.
    if not is_sparse:
        of_data = np.hstack([by_shared, linalg.block_diag(*slopes.by_own_row)])
        return np.vstack([of_data, np.eye(of_data.shape[1])])
    by_rows = sparse.bsr_matrix((slopes.by_own_row, np.arange(row_count), np.arange(row_count + 1)))
    blocks = sparse.hstack([sparse.csr_matrix(by_shared), by_rows])
    return sparse.vstack([blocks, sparse.identity(blocks.shape[1])], format="csr")


def _widths_left(slopes: _Slopes) -> Array:
    """Return the standard deviation of each shared z.

    What a row's own unknowns could explain just as well says nothing of the shared parameters.
    With S and U as a row's derivatives by the two, the shared part of the covariance is the
    inverse of a Schur complement:

        I + sum over rows of (S'S - S'U (U'U + I)**-1 U'S)
    """
    S, U = slopes.by_shared, slopes.by_own_row
    U_transposed = U.transpose(0, 2, 1)
    coupling = U_transposed @ S
    explained = np.linalg.solve(U_transposed @ U + np.eye(U.shape[2]), coupling)
    information = np.eye(S.shape[2]) + np.einsum("rci,rcj->ij", S, S)
    information -= np.einsum("rui,ruj->ij", coupling, explained)
    widths: Array = np.sqrt(np.diag(np.linalg.inv(information)))
    return widths


def _cross_validated(search: _Search, best: _Estimate, is_trusted: Array) -> Array:
    """Return each row's predictions, with shared parameters that have not seen it."""
    predictions = search.predictions(best).copy()
    for is_left_out in folds(len(predictions)):
        estimate = search.minimise(best, is_trusted & ~is_left_out)
        estimate = search.minimise(estimate, is_left_out, holds_shared=True)
        predictions[is_left_out] = search.predictions(estimate)[is_left_out]
    return predictions


def folds(row_count: int) -> list[Array]:
    """Return masks that leave each row out once. A small table leaves out one row at a time."""
    count = min(row_count, _FOLDS) if row_count <= _MOST_ROWS_FOR_ALL_FOLDS else _FEWEST_FOLDS
    return [np.arange(row_count) % count == fold for fold in range(count)]
