"""Steps 2 and 5: one approximation for each root, at any scale and in any cluster.

Doubles serve within a frame, x = centre + 2^exponent t. Roots of very different size get frames of
their own, and so does each cluster that its frame cannot resolve. Nothing here is proved.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from ..errors import CertificationError
from ..numeric.algebra import product
from ..numeric.balls import Ball, is_accurate, magnitude, power_of_two
from ..numeric.overlaps import connected_groups
from ..numeric.packing import Packed, pack, unpack
from ..numeric.precision import working_precision
from . import secular, starts
from .evaluate import Evaluable, log2_abs
from .graeffe import graeffe_points
from .secular import Array
from .taylor_tree import AnyModel, LocalTaylorTree

CROWDED = 2.0**-30  # roots nearer than this, relative to their modulus, get a finer frame
FARTHEST = 400  # in bits: beyond this a root only scales the polynomial in a frame
DEEPEST_ZOOM = 200


class Approximation(NamedTuple):
    """A point near one root: real, or one of a conjugate pair. The integers are log2 estimates."""

    point: Packed
    error: int
    gap: int  # of the distance to the nearest other root
    slope: int  # of |p'|


@dataclass(frozen=True)
class Frame:
    centre: Packed
    exponent: int

    @property
    def bits(self) -> int:
        """A precision at which points of this frame keep all that a double says about them."""
        return max(0, magnitude(unpack(self.centre)) - self.exponent) + FARTHEST

    def points(self, offsets: Array, corrections: Array | None = None) -> list[Ball]:
        centre, unit = unpack(self.centre), power_of_two(self.exponent)
        kind = acb if np.iscomplexobj(offsets) else arb
        with working_precision(self.bits):
            local = [kind(t) for t in offsets.tolist()]
            if corrections is not None:
                local = [t - kind(c) for t, c in zip(local, corrections.tolist())]
            return [(centre + unit * t).mid() for t in local]


class Search:
    """The state of one search: the best point so far for every root."""

    def __init__(self, tree: LocalTaylorTree, seed: int, remember: Callable[[Array], None]) -> None:
        self.tree, self.seed, self.remember = tree, seed, remember
        self.poly = tree.poly
        self.points: list[Ball] = [arb(0)] * self.poly.degree
        self.found: dict[int, Approximation] = {}
        self._is_informed = False  # whether the first nodes are near the roots
        self._cancelled = 0  # bits that a Taylor series has needed beyond those of its centre

    def run(self, resumed: Array | None = None) -> list[Approximation]:
        """Approximations to the real roots and to those in the upper half-plane."""
        everything = list(range(self.poly.degree))
        if (
            self.seed == 0
            and resumed is None
            and (ring := starts.single_cluster_starts(self.poly.coefficients))
        ):
            self._place(everything, ring)
            self._zoom(everything, 1)
        else:
            self._solve_group(everything, arb(0), self.poly.coefficients, 0, resumed)
        return [self.found[index] for index in sorted(self.found)]

    def _solve_group(
        self,
        members: list[int],
        centre: Ball,
        taylor: Sequence[Ball],
        depth: int,
        resumed: Array | None = None,
    ) -> None:
        """Find the roots around `centre`, given one more Taylor coefficient than there are."""
        radii = starts.polygon_radii(taylor)
        bands = starts.bands(radii)
        is_whole = depth == 0 and len(bands) == 1
        jobs = []
        for band in bands:
            frame = Frame(pack(centre), round((radii[band.start] + radii[band.stop - 1]) / 2))
            with working_precision(53):
                phase = float(acb(taylor[band.start] / taylor[band.stop]).mid().arg())
            local_radii = radii[band.start : band.stop] - frame.exponent
            offsets = starts.circle_points(local_radii, phase, self.seed)
            if is_whole and self.seed <= 1:
                better = resumed if resumed is not None else self._informed_starts(frame.exponent)
                self._is_informed = better is not None
                offsets = offsets if better is None else better
            jobs.append((members[band.start : band.stop], frame, offsets))
            self._place(jobs[-1][0], frame.points(offsets))
        # Bands feel each other's errors, so they take turns until all of them are settled.
        for _ in range(1 if len(jobs) == 1 else 6):
            results = [self._solve_band(*job, is_whole) for job in jobs]
            if all(result.settled.all() for result in results):
                break
            jobs = [(band, frame, r.nodes) for (band, frame, _), r in zip(jobs, results)]
        else:
            raise CertificationError("the search for the roots did not converge")
        for (indices, frame, _), result in zip(jobs, results):
            for cluster in self._record(indices, frame, result):
                self._zoom(cluster, depth + 1)

    def _informed_starts(self, exponent: int) -> Array | None:
        real = starts.real_points(self.poly, exponent) if self.seed == 0 else None
        return real if real is not None else graeffe_points(self.poly, exponent, self.seed)

    def _place(self, members: list[int], points: list[Ball]) -> None:
        for index, point in zip(members, points):
            self.points[index] = point

    def _surroundings(self, members: list[int], frame: Frame) -> tuple[Array, Ball]:
        """The other roots in this frame, and the factor that makes p monic there."""
        centre, unit = unpack(frame.centre), power_of_two(-frame.exponent)
        inside = set(members)
        near = []
        far: list[Ball] = [self.poly.coefficients[-1]]
        with working_precision(64):
            for index, point in enumerate(self.points):
                if index not in inside:
                    offset = (point - centre) * unit
                    if magnitude(offset) < FARTHEST:
                        near.append(complex(offset))
                    else:
                        far.append(centre - point)
            scale = power_of_two(frame.exponent * (len(near) + len(members)))
            return np.array(near), (product(far) * scale).mid()

    def _solve_band(
        self, members: list[int], frame: Frame, offsets: Array, is_whole: bool
    ) -> secular.Estimates:
        others, lead = self._surroundings(members, frame)
        task = partial(_scaled_value, frame, pack(lead))
        shift = magnitude(lead)

        def evaluate(nodes: Array, tolerances: Array) -> tuple[Array, Array]:
            # In the outermost frame p is real, so a node's mirror image costs nothing.
            below = (nodes.imag < 0) & is_whole
            upper = np.where(below, nodes.conj(), nodes)
            distinct, first, which = np.unique(upper, return_index=True, return_inverse=True)
            items = list(zip(distinct.tolist(), tolerances[first].tolist()))
            offset, tolerance = items[len(items) // 2]
            each = self.poly.seconds(frame.points(np.array([offset]))[0], tolerance + shift)
            models: list[AnyModel] = [self.poly] * len(items)
            if is_whole and self._is_informed:
                needed = tolerances[first] + shift
                foreseen = needed - max(self.tree.bits + 16 - secular.WEIGHT_BITS, 0)
                models = self.tree.models(distinct, frame.exponent, needed, foreseen)
            seconds = self.tree.seconds(models, each, 1, secular.WEIGHT_BITS)
            results = self.tree.map(task, list(zip(models, items)), seconds, "isolating roots")
            mantissas, exponents = (np.array(column)[which] for column in zip(*results))
            return np.where(below, mantissas.conj(), mantissas), exponents

        for result in secular.rounds(evaluate, offsets, others):
            if is_whole:
                self.remember(result.nodes)
        corrections = np.where(result.settled, result.corrections, 0)
        self._place(members, frame.points(result.nodes, corrections))
        result.slopes += magnitude(lead) - frame.exponent
        return result

    def _record(
        self, members: list[int], frame: Frame, result: secular.Estimates
    ) -> list[list[int]]:
        """Keep the roots that stand clear of their neighbours, and return the clusters."""
        nodes, moduli = result.nodes, np.abs(result.nodes)
        everything = np.r_[nodes, self._surroundings(members, frame)[0]]
        distances = np.minimum(secular.nearest_distances(everything, len(nodes)), moduli)
        crowded = np.flatnonzero(distances < CROWDED * moduli)
        pairs = (
            (i, int(j))
            for i, node in enumerate(nodes[crowded])
            for j in np.flatnonzero(np.abs(nodes[crowded] - node) < CROWDED * abs(node))
        )
        groups = [crowded[g] for g in connected_groups(len(crowded), pairs) if len(g) > 1]
        clustered = {int(k) for group in groups for k in group}
        with working_precision(53):
            for k, index in enumerate(members):
                if k in clustered:
                    continue
                point = self.points[index]
                gap = min(math.frexp(distances[k])[1] + frame.exponent, magnitude(point)) - 1
                if magnitude(point.imag) < gap - 2:
                    point = point.real
                elif point.imag < 0:
                    continue
                # The last correction is off by the neighbours' own errors over their distance.
                size = math.frexp(moduli[k])[1] + frame.exponent
                error = 2 * (size - 52) - gap
                self.found[index] = Approximation(pack(point), error, gap, int(result.slopes[k]))
        return [[members[k] for k in group] for group in groups]

    def _zoom(self, members: list[int], depth: int) -> None:
        """Move to the centroid of a cluster of m roots, by Newton's method on p^(m-1)."""
        if depth > DEEPEST_ZOOM:
            raise CertificationError("a cluster of roots could not be resolved")
        count = len(members)
        first = acb(self.points[members[0]])
        with working_precision(64):
            offsets = [self.points[index] - first for index in members]
            extent = max(map(magnitude, offsets)) + 4
            step = -(sum(offsets, acb(0)) / count).mid()
        centre, radius = first, float(extent)
        for _ in range(64):
            reach = 2 * max(0, magnitude(centre) - int(radius)) + 64
            with working_precision(reach + 64):
                # A hair's breadth keeps the centre off a root, where the polygon has no end.
                hair = acb(0.618, 0.414) * power_of_two(magnitude(centre) - reach)
                centre = (centre - step + hair).mid()
            taylor = self._taylor(centre, count)
            radius = float(starts.polygon_radii(taylor)[-1])
            with working_precision(centre.bits() + 128):
                step = (taylor[-2] / (count * taylor[-1])).mid()
            if not radius - math.log2(count) - 8 < magnitude(step) <= extent:
                break
        if (densest := self._densest(centre, taylor, radius)) is not None:
            centre, taylor = densest, self._taylor(densest, count)
        self._solve_group(members, centre, taylor, depth)

    def _densest(self, centre: acb, taylor: list[acb], radius: float) -> acb | None:
        """The heart of a cluster within the cluster, by Newton's method on p/p'.

        That method draws near any group of roots as if it were one, and tells how many it holds.
        """
        found = None
        for steps in range(DEEPEST_ZOOM):
            with working_precision(64):
                order = (1 / (1 - 2 * taylor[0] * taylor[2] / taylor[1] ** 2)).mid()
                step = (order * taylor[0] / taylor[1]).mid()
            if not (order.real > 1.5 and magnitude(step) < radius + 2):
                break
            found = centre if steps else None
            radius = magnitude(step)
            with working_precision(magnitude(centre) - radius + 96):
                centre = (centre - step * acb(1, 2**-30)).mid()
            taylor = self._taylor(centre, 2)
        return found

    def _taylor(self, centre: acb, count: int) -> list[acb]:
        """Taylor coefficients 0..count at `centre`, precise enough to draw their polygon."""
        for attempt in range(16):
            bits = 2 * centre.bits() + 128 + self._cancelled
            # Each derivative brings a factor of about degree/centre to the largest term.
            tolerance = int(self.poly.largest_term(log2_abs(centre))) - bits
            growth = self.poly.degree.bit_length() - magnitude(centre)
            values = [self.poly.at(centre, tolerance + k * growth, k) for k in range(count + 1)]
            with working_precision(bits):
                taylor = [acb(value) / arb.fac_ui(k) for k, value in enumerate(values)]
            if all(is_accurate(taylor[k], 64) and not taylor[k].is_zero() for k in (0, -1)):
                return taylor
            self._cancelled += bits if attempt else bits // 2
        raise CertificationError("a cluster of roots could not be resolved")


def _scaled_value(
    frame: Frame, packed_lead: Packed, model: Evaluable, item: tuple[complex, int]
) -> tuple[complex, int]:
    """p/lead at an (offset, log2 tolerance) of the frame, as (mantissa, exponent)."""
    offset, tolerance = item
    lead = unpack(packed_lead)
    (point,) = frame.points(np.array([offset]))
    with working_precision(64):
        value = model.at(point, tolerance + magnitude(lead)).mid() / lead
        exponent = max(magnitude(value), tolerance)
        value *= power_of_two(-exponent)
    return complex(value) if isinstance(value, acb) else float(value), exponent
