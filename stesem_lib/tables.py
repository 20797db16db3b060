"""Step 2 for many edges: tabulate the wave that leaves each edge, marching forward in time.

Rays double at each edge, but the waves that leave an edge are only functions of one variable. Once they
are tabulated, a ray needs to be followed back by one step.
"""

from __future__ import annotations

from math import lgamma

import numpy as np

from .checks import Array, Floats
from .collocation import solve_window
from .edges import Edge
from .extension import TAIL, Flight, Tracer, join
from .patches import ORDER, TO_SERIES, Mesh, NoTables, Store, check_room
from .progress import progress
from .reach import lit_stretches
from .refinement import Refiner, scale_of, truncation

FINEST, LOOSEST = 1e-14, 2e-2
WINDOW_PATCHES = 8_000
EDGE_COST = 16  # Visiting an edge costs about as much as solving this many patches.
SPARE_WORK = 300_000  # In patches: what refinement may spend before the precision is lowered.


class Tables:
    def __init__(self, tracer: Tracer) -> None:
        waveform = tracer.waveform
        if waveform._bandwidth is None or np.isinf(waveform._support(0.5)).any():
            raise NoTables(
                "tables need a pulse with a known start, end and bandwidth. Pass a long gaussian(omega, sigma) "
                "for a plane wave, or declare your own with waveform(f, support=(a, b), bandwidth=w)"
            )
        self.tracer, self.bandwidth, self.peak = tracer, waveform._bandwidth, waveform._peak or 1.0
        # A tail that falls quickly is kept whole, since a scene may amplify it. A slow one is cut near tol.
        whole, cut = np.array(waveform._support(TAIL)), np.array(waveform._support(tracer.tol / 10))
        self.labels = -(whole if np.ptp(whole) < 10 * np.ptp(cut) else cut)[::-1]
        lit = lit_stretches(tracer.network, (self.labels[0], self.labels[1]))
        self.lit = {
            edge: span for edge, span in lit.items() if tracer.network.sources[edge] and span[0] < span[1]
        }
        self.begin = min((float(edge.event(span[0]).t) for edge, span in self.lit.items()), default=np.inf)
        self.breaks = {edge: self._known_breaks(edge) for edge in self.lit}
        self.rates = {edge: self._incident_rate(edge) for edge in self.lit}
        self.refusal: NoTables | None = None
        self._restart(max(tracer.tol / 10, FINEST))

    def _restart(self, precision: float) -> None:
        self.store, self.target = Store(), precision
        # The width in u over which the term of order ORDER − 2 in a sinusoid's series is `precision`.
        self.period = 4 * np.exp((np.log(precision / 2) + lgamma(ORDER - 1)) / (ORDER - 2)) / self.bandwidth
        self.refiner = Refiner(self.tracer, self.store, precision, self.period, self.labels)
        slow = [rate for edge, rate in self.rates.items() if len({wave.side for wave in edge.arriving}) == 2]
        self.slab = self.period / max(slow or [1.0])
        self.now, self.slabs, self.stride, self.spare = self.begin - self.slab / 4, 8, 1, SPARE_WORK
        self.errors: list[
            tuple[float, float]
        ] = []  # Times, with the relative error of the slab from then on.

    def extend(self, t: float) -> str | None:
        """Make the tables reach past `t`. Return a warning if they fall short of tol before then."""
        if self.refusal:
            raise self.refusal
        try:
            if (lit_for := min(np.ptp(self.labels), t - self.begin)) > 0:
                check_room(
                    lit_for / self.period * sum(edge.event(a).t < t for edge, (a, _) in self.lit.items())
                )
            while True:
                with progress("building tables") as report:
                    while self.now <= t:
                        self._advance(
                            t, lambda: report((self.now - self.begin) / (t + self.slab - self.begin))
                        )
                failed = [
                    (since, error) for since, error in self.errors if since <= t and error > self.tracer.tol
                ]
                if not failed:
                    return None
                worst, gave_up = max(error for _, error in failed), self.refiner.precision > self.target
                if gave_up or self.target <= FINEST:
                    return _shortfall(self.tracer.tol, worst, failed[0][0], gave_up)
                self._restart(max(self.target * self.tracer.tol / worst / 30, FINEST))
        except NoTables as refusal:
            self.refusal = refusal if self.store.size > 1 else None  # Do not fail slowly twice.
            self._restart(self.target)
            raise

    def _advance(self, horizon: float, report: object) -> None:
        """Fill one window of slabs, cutting patches and solving again until all are good."""
        step = self.slab * self.stride
        slabs = int(min(self.slabs, (horizon - self.now) / step + 1))
        times = self.now + step * np.arange(slabs + 1)
        meshes = {edge: mesh for edge in self.lit if (mesh := self._mesh(edge, times))}
        planned, attempts, calm = sum(2 * mesh.detail.size for mesh in meshes.values()), 0, True
        self.spare += 4 * (planned + EDGE_COST * len(meshes))
        while meshes:
            starts = solve_window(self.tracer, self.store, meshes, times)
            tails = truncation(self.store, slice(starts[0], starts[-1]), self.peak)
            good = self._refine(meshes, times, tails > self.refiner.precision, starts[0])
            self._keep(times[: good + 1], starts[: good + 1])
            calm &= good == times.size - 1 and tails.max() < self.refiner.precision / 2 ** (ORDER - 2)
            times, attempts = times[good:], attempts + 1
            self.spare -= tails.size + EDGE_COST * len(meshes)
            report()  # type: ignore[operator]
            if times.size == 1:
                break
            if self.stride > 1:  # Something has come up after a calm: go back to short slabs.
                self.stride, self.slabs = 1, 8
                return
            if self.spare < 0 or tails.size > 40 * planned / slabs * (times.size - 1) + 5000:
                self._lower_precision()
                return
            if attempts > 2:
                times = times[: max(2, times.size // 2)]
            meshes = _within(meshes, times)
        self.now = times[-1]
        self.slabs = max(
            1,
            slabs // 2 if attempts > 3 else min(2 * self.slabs, 64, WINDOW_PATCHES * slabs // (planned + 1)),
        )
        if calm:
            self.stride *= 2

    def _refine(self, meshes: dict[Edge, Mesh], times: Floats, rough: Array, first: int) -> int:
        """Cut the patches that failed, and return how many slabs come before the first of them."""
        redo = np.inf
        for edge, mesh in meshes.items():
            sources = self.tracer.network.sources[edge].values()
            own = np.any(
                [rough[self.store.rows[each][-mesh.detail.size :] - first] for each in sources], axis=0
            )
            if (p := self.refiner.refine(edge, mesh, own)) < np.inf:
                redo = min(redo, edge.event(p).t)
        return int(np.searchsorted(times, redo)) - 1

    def _keep(self, times: Floats, starts: Array) -> None:
        rows = slice(starts[0], starts[-1])
        relative = np.abs(self.store.errors[rows]).max(axis=1) / scale_of(self.store, rows, self.peak)
        slabs = np.split(relative, starts[1:-1] - starts[0])
        self.errors += [(since, slab.max(initial=0)) for since, slab in zip(times[:-1], slabs, strict=False)]
        self.store.truncate(starts[-1])
        self.now = times[-1]

    def _lower_precision(self) -> None:
        self.refiner.precision *= 30
        self.spare, self.slabs = SPARE_WORK // 10, 1
        if self.refiner.precision > LOOSEST:
            raise NoTables(
                f"near t = {self.now:.4g} its field has too many jumps, or is too singular, to tabulate. Use a "
                "smooth pulse and smooth trajectories that stay clear of the wave speeds, or an earlier t"
            )

    def _mesh(self, edge: Edge, times: Floats) -> Mesh | None:
        """A first guess at the patches of `edge`, from the incident bandwidth and its Doppler shift."""
        first, last = self.lit[edge]
        if edge.trajectory:
            points = np.unique(np.clip(times, first, last))
        else:
            points = np.array([first, last] if times[0] < edge.event(first).t <= times[-1] else [])
        if points.size < 2:
            return None
        detail = self.stride * self.period / self.rates[edge]
        parts = np.ceil(np.diff(points) / detail - 1e-6).clip(1)
        check_room(parts.sum())
        steps = np.r_[0, np.cumsum(parts)]
        points = np.unique(np.interp(np.arange(steps[-1] + 1), steps, points))
        reach = max(abs(times[0]), abs(times[-1]), *np.abs(self.labels)) + edge.size
        inset = 1e-13 * (np.abs(points).max() + reach / max(1, self.rates[edge]))
        mesh = Mesh(
            points, np.zeros(points.size, bool), np.full(points.size - 1, min(detail, last - first)), inset
        )
        mesh.cut(self.breaks[edge], kinked=True)
        return mesh

    def _incident_rate(self, edge: Edge) -> float:
        event = edge.event(edge.knots)
        return max(float(np.abs(self.tracer.network.incident.wave.label(event.dz, event.dt)).max()), 0.1)

    def _known_breaks(self, edge: Edge) -> Floats:
        """Where the edge has a kink, and where a ray from a corner or from a jump in the pulse meets it."""
        breaks = [np.array(edge.trajectory._joints if edge.trajectory else [])]
        for wave, feed in self.tracer.network.arrivals(edge):
            labels = [beam.low for beam in feed[1:]]
            for low, high, source in feed:
                if source is self.tracer.network.incident:
                    labels += [-tau for tau in self.tracer.waveform._jumps if low < -tau < high]
            breaks.append(edge.parameter(wave, np.array(labels, float)))
        return np.concatenate(breaks)

    def read(self, flight: Flight, field: Array) -> None:
        """Add to `field` what the rays in `flight` carry."""
        for (source, _), parts in flight.items():
            rays, edge, rows = join(parts), source.edge, self.store.rows[source]
            if edge is None:
                self.tracer.add_incident(rays, field)
                continue
            p = edge.parameter(source.wave, rays.label)
            row, x = self.store.find(source, p, edge.sense[source.wave])
            series = TO_SERIES @ self.store.values[np.r_[0, rows]].T
            g = _evaluate(series, np.searchsorted(rows, row, side="right"), x)
            np.add.at(field, rays.point, g * (rays.gain / edge.rate(source.wave, edge.event(p))))


def _evaluate(series: Array, patch: Array, x: Floats) -> Array:
    """Clenshaw's sum of the Chebyshev series `series[:, patch]` at `x`, without gathering it all at once."""
    total = np.empty(x.size, complex)
    for first in range(0, x.size, 8192):
        part = slice(first, first + 8192)
        twice = (2 * x[part]).astype(complex)
        upper, lower = np.zeros((2, twice.size), complex)
        for terms in series[:0:-1]:
            upper, lower = twice * upper - lower + terms.take(patch[part]), upper
        total[part] = twice / 2 * upper - lower + series[0].take(patch[part])
    return total


def _within(meshes: dict[Edge, Mesh], times: Floats) -> dict[Edge, Mesh]:
    kept = {}
    for edge, mesh in meshes.items():
        if not edge.trajectory:
            if times[0] < edge.event(0.0).t <= times[-1]:
                kept[edge] = mesh
            continue
        a, b = np.searchsorted(mesh.points, times[0]), np.searchsorted(mesh.points, times[-1], side="right")
        if b - a > 1:
            kept[edge] = Mesh(mesh.points[a:b], mesh.kinked[a:b], mesh.detail[a : b - 1], mesh.inset)
    return kept


def _shortfall(tol: float, error: float, since: float, gave_up: bool) -> str:
    reason = (
        "Jumps and kinks, from the pulse, a corner or the end of a curve's span, multiply among these edges, "
        "and only the strong ones were followed. Use a smooth pulse, keep corners and the ends of spans away "
        "from it, or pass a larger tol"
        if gave_up
        else "The scene amplifies or compresses rounding errors. Ask for an earlier t, or pass a larger tol"
    )
    return f"tol={tol:g} is not met after t = {since:.4g}: the error may reach {error:.0e}. {reason}"
