"""Several simulations as one estimate (Ferrenberg and Swendsen, 1989)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..notes import about, warning
from ..numeric.arrays import Points, Reals
from ..polynomial import BallPolynomial, Polynomial
from ..source import Source, check_one_model
from .estimate import Sampled
from .joint import MOST_CELLS, SampledJoint, by_cell
from .series import MOST_NODES, Run, on_nodes

LEAST_OVERLAP = 5  # independent energies that could have come from either of two runs


def combine(sources: Sequence[Source]) -> Sampled:
    """Join several runs of one system, or several tables of its ln g, into one estimate.

    Runs may be at different couplings, as long as neighbours see some of the same energies. They
    are joined by the multiple-histogram method of Ferrenberg and Swendsen, and their errors come
    from a jackknife over time. Tables must be independent, as those of separate Wang-Landau runs
    are. They are averaged, and their errors come from their scatter, so give five or more.

    Parameters
    ----------
    sources : sequence of Source
        What `load` gave: either series and histograms, or tables, but not both.

    Returns
    -------
    Sampled
        The joint estimate. It keeps the magnetisation if every source has it.

    Raises
    ------
    InputError
        If the sources are of different systems, one comes twice, the runs hardly overlap, or there
        is only one table.

    Examples
    --------
    Two runs of the 2x2 torus, whose exact leading zero is 0.2203 + 0.3927j:

    >>> import fisherzeros as fz
    >>> hot = {"energy": [-8, 0, 8], "count": [2010, 11970, 2020]}
    >>> cold = {"energy": [-8, 0, 8], "count": [9890, 12030, 400]}
    >>> runs = [fz.load(hot, values="histogram", at=0), fz.load(cold, values="histogram", at=0.2)]
    >>> zero = fz.leading_zero(fz.combine(runs))
    >>> print(f"{zero.real:.3f} +/- {zero.re_error:.3f}")
    0.220 +/- 0.002
    """
    if not sources or not all(isinstance(source, Source) for source in sources):
        raise InputError("combine takes a list of runs or of tables, as load gives them")
    exact = [s.polynomial() for s in sources if not isinstance(s, Sampled)]
    exact = [z for z in exact if isinstance(z, Polynomial | BallPolynomial)]
    if any(z != exact[0] for z in exact):
        raise InputError(
            "these are exact tables that differ, so they are different systems and not estimates "
            "of one; if they were sampled, give `values='histogram'` `at=K0`"
        )
    if len(spins := {source.spins for source in sources if source.spins}) > 1:
        raise InputError("these are of lattices of different sizes; combine each size on its own")
    check_one_model(sources, "estimates of one model")
    runs = [s.run for s in sources if isinstance(s, Sampled) and s.run is not None]
    if 0 < len(runs) < len(sources):
        raise InputError("combine takes either series and histograms, or tables, but not both")
    result = _from_runs(runs) if runs else _from_tables([s.log_counts() for s in sources])[1]
    notes: list[str] = [about(note, s.description) for s in sources for note in s.notes]
    name = f"{len(sources)} combined {'runs' if runs else 'tables'}"
    result.joint = _joint_of_runs(sources) if runs else _joint_of_tables(sources)
    if result.joint is None and any(source.joint for source in sources):
        notes.append("M is not kept: a source lacks it, or its energies need --bin")
    result.spins = min(spins, default=None)
    result.spin, result.fixed_field = sources[0].spin, sources[0].fixed_field
    return replace(result, description=name, notes=(*notes, *result.notes))


def _joint_of_runs(sources: Sequence[Source]) -> SampledJoint | None:
    joints = [joint for source in sources if (joint := by_cell(source.joint)) is not None]
    pairs = [(joint.cells.run, joint) for joint in joints if joint.cells.run is not None]
    if len(pairs) < len(sources):
        return None
    pairs.sort(key=lambda pair: pair[0].at)
    runs = [run for run, _ in pairs]
    joints = [joint for _, joint in pairs]
    keys = np.unique(np.concatenate([joint.keys for joint in joints]))
    if len(keys) > MOST_CELLS:
        return None
    merged = _in_common_blocks(runs)
    counts = np.zeros((len(runs), len(merged[0]), len(keys)))
    for own, joint, blocks in zip(counts, joints, merged):
        own[:, np.searchsorted(keys, joint.keys)] = blocks
    notes = dict.fromkeys(note for joint in joints for note in joint.cells.notes)
    return SampledJoint(replace(_joined(runs, keys.real, counts), notes=tuple(notes)), keys.imag)


def _joint_of_tables(sources: Sequence[Source]) -> SampledJoint | None:
    tables = [table for s in sources if s.joint and (table := s.joint.log_counts())]
    if len(tables) < len(sources):
        return None
    keys, cells = _from_tables(tables)
    return SampledJoint(cells, keys.imag)


def _from_tables(tables: list[tuple[Points, Reals]]) -> tuple[Points, Sampled]:
    """From ln g by energy, or by cell: all those energies or cells, and the mean at each."""
    if (count := len(tables)) < 2:
        raise InputError("errors come from the scatter of the tables, so it takes at least two")
    energies = np.unique(np.concatenate([e for e, _ in tables]))
    logs = np.full((count, len(energies)), np.nan)
    for row, (own, log_g) in zip(logs, tables):
        row[np.searchsorted(energies, own)] = log_g
    # A level that one table missed shows its scatter to be large, but cannot say how large.
    shared = ~np.isnan(logs).any(axis=0)
    if shared.sum() < 0.8 * len(energies):
        raise InputError(
            f"the tables share only {shared.sum()} of their {len(energies)} energies, so they are "
            "not independent runs over one range; join any windows first"
        )
    logs -= np.median((logs - logs[0])[:, shared], axis=1, keepdims=True)
    if len(np.unique(logs[:, shared].round(10), axis=0)) < count:
        raise InputError("two of the tables are the same, so they are not independent runs")
    present, logs = ~np.isnan(logs), np.nan_to_num(logs)
    total, seen = logs.sum(axis=0), present.sum(axis=0)
    resamples = np.where(seen > present, (total - logs) / np.maximum(seen - present, 1), -np.inf)
    rough = warning(f"the errors come from only {count} tables, so they are rough")
    few = (rough,) if count < 5 else ()
    return energies, Sampled(energies.real, total / seen, resamples, 1 - 1 / count, notes=few)


def _from_runs(runs: list[Run]) -> Sampled:
    if len({(run.at, run.counts.tobytes()) for run in runs}) < len(runs):
        raise InputError("a run is given twice, which would halve its variance")
    runs = sorted(runs, key=lambda run: run.at)
    nodes = np.unique(np.concatenate([run.energies for run in runs]))
    if len(nodes) > 2 * MOST_NODES:
        nodes = np.linspace(nodes[0], nodes[-1], 2 * MOST_NODES)
    merged = _in_common_blocks(runs)
    counts = np.array([[on_nodes(nodes, r.energies, b) for b in m] for r, m in zip(runs, merged)])
    seen = counts.sum(axis=(0, 1)) > 0
    return _joined(runs, nodes[seen], counts[:, :, seen])


def _in_common_blocks(runs: list[Run]) -> list[Reals]:
    """Each resample leaves the same stretch of time out of every run, which also suits replicas
    that were exchanged. A run counts by its number of independent energies."""
    blocks = min(len(run.counts) for run in runs)
    pooled = (run.counts.reshape(blocks, -1, len(run.energies)).sum(axis=1) for run in runs)
    return [counts / (2 * run.tau) for counts, run in zip(pooled, runs)]


def _joined(runs: list[Run], nodes: Reals, counts: Reals) -> Sampled:
    """From counts[run, block, level], with the runs by rising coupling."""
    blocks = counts.shape[1]
    whole = counts.sum(axis=1)
    ats = np.array([run.at for run in runs])
    bias = -np.outer(ats, nodes - nodes.mean())
    means = whole @ (nodes - nodes.mean()) / whole.sum(axis=1)
    free = np.r_[0, np.cumsum(-np.diff(ats) * (means[1:] + means[:-1]) / 2)]
    log_g, free, overlaps = _self_consistent(whole, bias, free)
    for k in range(1, len(runs)):
        if overlaps[:k, k:].sum() < LEAST_OVERLAP:
            raise InputError(
                f"the energies of the runs at {ats[k - 1]:g} and {ats[k]:g} hardly overlap; "
                "add a run between them, or check `at`"
            )
    rest = (np.maximum(whole - counts[:, b], 0) for b in range(blocks))
    logs = np.array([log_g, *(_self_consistent(c, bias, free)[0] for c in rest)])
    logs += ats[0] * nodes.mean()
    notes = _misfits(whole, bias, log_g, runs, nodes)
    return Sampled(nodes, logs[0], logs[1:], 1 - 1 / blocks, notes=notes)


def _self_consistent(counts: Reals, bias: Reals, free: Reals) -> tuple[Reals, Reals, Reals]:
    """ln g, each run's ln Z with the first fixed, and the overlap of each pair of runs.

    The equations say that a convex function is least, so a damped Newton's method solves them.
    """
    pooled, sizes = counts.sum(axis=0), counts.sum(axis=1)

    def state(free: Reals) -> tuple[float, Reals, Reals]:
        terms = bias + (np.log(sizes) - free)[:, None]
        top = terms.max(axis=0)
        weights = np.exp(terms - top)
        denominators = np.log(weights.sum(axis=0)) + top
        value = float(pooled @ denominators + sizes @ free)
        return value, denominators, weights / weights.sum(axis=0)

    for _ in range(200):
        value, denominators, shares = state(free)
        overlaps, expected = (shares * pooled) @ shares.T, shares @ pooled
        curvature = (np.diag(expected * (1 + 1e-12) + 1e-9) - overlaps)[1:, 1:]
        step = np.r_[0, np.linalg.solve(curvature, (expected - sizes)[1:])]
        if step @ (expected - sizes) < 1e-10:
            with np.errstate(divide="ignore"):
                return np.log(pooled) - denominators, free, overlaps
        while np.abs(step).max() > 0.1 and not state(free + step)[0] < value:
            step /= 2
        free = free + step
    raise InputError("the runs cannot be joined; check `at`, and that their energies overlap")


def _misfits(
    counts: Reals, bias: Reals, log_g: Reals, runs: list[Run], energies: Reals
) -> tuple[str, ...]:
    """A wrong coupling shows as a run whose mean energy the others contradict."""
    for run, own, row in zip(runs, counts, bias + log_g):
        weights = np.exp(row - row.max())
        mean = np.average(energies, weights=weights)
        error = np.sqrt(np.average((energies - mean) ** 2, weights=weights) / own.sum())
        if abs(np.average(energies, weights=own) - mean) > 6 * error:
            text = f"the run at {run.at:g} disagrees with the others; check --at, and its order"
            return (warning(text),)
    return ()
