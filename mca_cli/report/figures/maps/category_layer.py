"""The categories of a map: chosen, named and coloured first, so that axes can be made to fit."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np

from mca_cli.arrays import Mask, Matrix, Vector
from mca_cli.data.source import name_key
from mca_cli.report.category_points import plane_shares, point_names
from mca_cli.report.figures.base import plane, point_labels
from mca_cli.report.figures.base.captions import describe, stems
from mca_cli.report.figures.base.chart import Chart, Findable, Hotspot, Key
from mca_cli.report.figures.base.colours import Colouring, Series, colouring
from mca_cli.report.figures.base.editable import Dot, DotSeries, Scatter
from mca_cli.report.figures.base.label_placement import LabelPosition
from mca_cli.report.figures.base.point_labels import Tag
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.figures.base.style import INK, Look, sheet
from mca_cli.report.figures.base.thinning import chosen_points, find_strays, minor_points, ranking
from mca_cli.report.figures.maps.ellipses import regions, regions_note
from mca_cli.report.figures.maps.ordinal_lines import draw_paths
from mca_cli.report.naming.category_names import answer_names, category_names, speak_for_themselves

_MOST_UNTHINNED = 36  # categories that are all labelled, if their labels fit
_MOST_TRIED = 48  # categories that all get a label if there is room right beside them
_EASILY = 0.7  # of the room for labels
_MOST_THINNED = 32
_SLACK = 0.3
_SLACK_IF_THINNED = 0.08
_THINNED_COST = 62.0
_MINOR_COST = 36.0
_DOT = 0.64  # the size of an unlabelled marker
_SIZE_STEPS = 12


class CategoryLayer:
    def __init__(self, request: FigureRequest, plain: bool = False) -> None:
        """If `plain`, all the categories look alike, unless the plot has a `color`."""
        self.request = request
        self.points, self._left_out = chosen_points(request)
        self.order, self._essential, self._matters = ranking(request, self.points)
        self.colouring = colouring(request, self.points, self.order)
        if plain and not request.plot.color:
            everything = list(range(len(self.points)))
            series = Series("series-categories", "Categories", Look(INK, "^", 6), everything)
            self.colouring = Colouring("axis", [series])
        self.gids = {i: series.gid for series in self.colouring.series for i in series.members}
        self.looks = self.colouring.looks()
        self.names = self._names()
        self._sides = {
            (point.variable, point.category): side
            for typed, side in (request.plot.place or {}).items()
            if not request.plot.label  # which may make it the id of a case
            or any(name_key(typed) == name_key(point.label) for point in self.points)
            for point in request.points_named("place", typed)
        }
        self.positions = self._positions()
        self._wanted, self._thinned, self.strays = self._thinning()
        self.order = [index for index in self.order if not self.strays[index]]
        self.regions = regions(request, self.points, self.positions, self.order)
        self.extent = self._extent()

    @property
    def label_width(self) -> float:
        """Of a usual label, in points."""
        return float(
            np.median([point_labels.label_width(self.names[index]) for index in self._wanted])
        )

    def draw(
        self,
        chart: Chart,
        further: Sequence[Tag] = (),
        detail: Sequence[Matrix] = (),
        bands: tuple[float, float] = (0, 0),
    ) -> list[Key]:
        """Draw, with further labels and around other detail, and return the keys of the legend."""
        shown = ~self.strays | _inside(chart, self.positions)
        wanted = self._wanted
        thinned = self._thinned
        lines = draw_paths(
            chart=chart,
            request=self.request,
            points=self.points,
            positions=self.positions,
            looks=self.looks,
            gids=self.gids,
            named=wanted,
        )
        tags = [*map(self._tag, wanted), *further]
        limits = np.full(len(tags), np.inf)
        if thinned:
            matters = np.r_[self._matters[wanted], np.ones(len(further), bool)]
            limits = np.where(matters, _THINNED_COST, _MINOR_COST) * sheet().zoom ** 0.3
        limits[: self._essential] = np.inf
        if len(self.request.axes) == 1:
            lines += [np.linspace(ends[0], ends[1], 24) for ends in self.regions.values()]
        lesser = [self.positions[shown], *lines, *detail]
        places = point_labels.find_positions(chart.axes, tags, lesser, limits, bands)
        point_labels.write_labels(chart, tags, places)
        labelled = np.isin(
            np.arange(len(self.points)), [wanted[p] for p in places if p < len(wanted)]
        )
        chart.sentences[:0] = stems(
            self.request, (point.variable for point in compress(self.points, labelled))
        )
        self._draw_markers(chart, shown, labelled | (shown & (not thinned)))
        self._draw_regions(chart, labelled if thinned else shown)
        self._add_tips(chart, shown)
        # A chart in an office program has no ellipses, and no scale of colours.
        if len(self.request.axes) == 2 and not self.regions and self.colouring.values is None:
            own = {wanted[at]: place for at, place in places.items() if at < len(wanted)}
            chart.editable = self._scatter(chart, shown, own)
        chart.sentences += self._caption(shown, labelled)
        if self.colouring.values is not None:
            self.colouring.add_scale(chart)
            return []
        return [
            Key(
                plane.marker(s.look, all(self.points[i].supplementary for i in s.members)),
                s.name,
                s.gid,
            )
            for s in self.colouring.series
        ]

    def _names(self) -> list[str]:
        """As short as the legend allows."""
        points = self.points
        length = self.request.plot.label_length
        basis = self.colouring.basis
        variables = {point.variable for point in points}
        plain = speak_for_themselves(answer_names(points, length))
        keyed = basis == "variable" and len(self.colouring.series) == len(variables)
        told = len(self.request.variables) == 1 or len(self.request.axes) == 1  # by title or row
        if (told and keyed) or (plain and (keyed or self.request.analysis.method.two_way)):
            return (
                answer_names(points, length)
                if len(self.request.axes) == 1
                else point_names(points, length, prefix=False)
            )
        names = category_names(points, length, topics=not keyed and basis != "heading")
        # "Women × 18-24" says by itself what it is a category of.
        return [
            answer if point.variable.is_crossed and keyed else name
            for point, name, answer in zip(points, names, answer_names(points, length), strict=True)
        ]

    def _positions(self) -> Matrix:
        positions = np.array([point.coordinates[self.request.axes] for point in self.points])
        if len(self.request.axes) == 2:
            return positions
        rows = np.zeros(len(self.points))
        barred = self.request.analysis.spec.bootstrap and self.request.plot.confidence is not False
        for row, series in enumerate(self.colouring.series):
            # With intervals, each category has a line of its own.
            steps = np.arange(len(series.members)) - (len(series.members) - 1) / 2
            rows[series.members] = row + (0.75 * steps / len(steps) if barred else 0)
        return np.column_stack([positions, rows])

    def _extent(self) -> Matrix:
        # A rare category's ellipse may run off the map, but must not shrink all the others.
        positions = self.positions[~self.strays]
        crowded = len(self.request.axes) == 2 and len(self.regions) > plane.FEW_ELLIPSES
        reach = 0.1 * np.ptp(positions, axis=0).max() if crowded else np.inf
        low = positions.min(axis=0) - reach
        high = positions.max(axis=0) + reach
        return np.asarray(np.vstack([positions, *self.regions.values()]).clip(low, high))

    def _thinning(self) -> tuple[list[int], bool, Mask]:
        """The points to label, whether the others are to be mere dots, and those left outside."""
        request = self.request
        nowhere = np.zeros(len(self.points), bool)
        if request.plot.top is not None or len(request.axes) == 1:
            return self.order[: point_labels.MOST_LABELS], False, nowhere
        lesser = (
            nowhere if request.analysis.method.two_way else minor_points(self.points, self._matters)
        )
        outside = find_strays(self.positions, ~lesser, _SLACK)
        first = [index for index in self.order if not outside[index]][: point_labels.MOST_LABELS]
        areas = np.cumsum([point_labels.label_area(self.names[index]) for index in first])
        count = int((areas <= plane.room_for_labels()).sum())
        if len(first) <= _MOST_UNTHINNED and areas[-1] <= _EASILY * plane.room_for_labels():
            return first, False, outside
        few = len(first) <= _MOST_TRIED
        count = max(count if few else min(count, _MOST_THINNED), self._essential)
        wanted = [index for index in first if few or self._matters[index]][:count]
        core = np.isin(np.arange(len(self.points)), wanted)
        return wanted, True, find_strays(self.positions, core, _SLACK_IF_THINNED)

    def _tag(self, index: int) -> Tag:
        gid = f"{self.gids[index]} points-{index}"
        italic = self.points[index].supplementary
        side = self._sides.get((self.points[index].variable, self.points[index].category))
        return Tag(
            self.positions[index], self.names[index], self.looks[index], gid, italic, side=side
        )

    def _scatter(self, chart: Chart, shown: Mask, places: Mapping[int, LabelPosition]) -> Scatter:
        """`places` are those of the labels, by the index of their points."""

        def dot(index: int) -> Dot:
            x, y = self.positions[index].tolist()
            is_hollow = self.points[index].supplementary
            if index not in places:
                return Dot(x, y, "", is_hollow=is_hollow)
            anchor, side, box, _, shape = places[index]
            middle = (box[1] + box[3]) / 2
            end = (anchor[0], middle) if side else anchor
            across, up = chart.axes.transData.inverted().transform(end) - (x, y)
            name = {-1: "left", 1: "right"}.get(side, "above" if up > 0 else "below")
            label = point_labels.shapes_of(self.names[index])[shape]
            return Dot(x, y, label, name, shift=(across, up), is_hollow=is_hollow)

        series = [
            DotSeries(own.name, own.look, [dot(index) for index in own.members if shown[index]])
            for own in self.colouring.series
        ]
        return Scatter([own for own in series if own.dots])

    def _draw_markers(self, chart: Chart, shown: Mask, full: Mask) -> None:
        sizes = self._sizes(full)
        faint = float(np.interp(len(self.points), (60, 600), (0.55, 0.2)))
        alike: dict[tuple[Look, str, bool, bool], list[int]] = {}
        for index in np.flatnonzero(shown).tolist():
            own = self.looks[index]
            own = own._replace(size=own.size * sizes[index])
            key = own, self.gids[index], self.points[index].supplementary, bool(full[index])
            alike.setdefault(key, []).append(index)
        for (own, series, hollow, whole), members in alike.items():
            gid = f"{series} points-{','.join(map(str, members))}"
            markers = plane.draw_markers(chart.axes, self.positions[members], own, hollow, gid)
            if not whole:
                markers.set(alpha=faint, markeredgewidth=0.6 * hollow, zorder=2.4)
            markers.set_rasterized(len(members) > plane.MOST_VECTORS)

    def _sizes(self, full: Mask) -> Vector:
        """Of each marker, against the usual. A few steps are all that the eye can tell apart."""
        if not self.request.plot.size:
            crowd = 0.65 if len(self.points) > 4 * point_labels.MOST_LABELS else 1
            return np.where(full, 1 if self._thinned else crowd, _DOT * crowd)
        amounts = plane_shares(self.request.analysis, self.points, self.request.axes)
        if self.request.plot.size == "frequency":
            amounts = np.array([point.frequency or point.mass or 0 for point in self.points])
        widths = np.sqrt(amounts / (amounts.max() or 1))
        sizes = 2 * np.maximum(np.round(widths * _SIZE_STEPS), 2) / _SIZE_STEPS
        return np.where(amounts > 0, sizes, 0.8) * min(1, sheet().zoom ** 0.5 / sheet().type_scale)

    def _draw_regions(self, chart: Chart, wanted: Mask) -> None:
        drawn = {index: outline for index, outline in self.regions.items() if wanted[index]}
        for index, outline in drawn.items():
            own = self.looks[index]
            gid = f"{self.gids[index]} points-{index}"
            if len(self.request.axes) == 2:
                plane.draw_ellipse(chart.axes, outline, own, gid, len(drawn))
            else:
                plane.draw_interval(chart.axes, outline, own, gid)
        if drawn:
            some = wanted.sum() < len(self.points) or len(self.regions) < len(self.order) // 2
            chart.sentences.append(regions_note(self.request, some))

    def _add_tips(self, chart: Chart, shown: Mask) -> None:
        shares = plane_shares(self.request.analysis, self.points, self.request.axes)
        first = set(self.order[: plane.MOST_HOTSPOTS])
        for index, point in enumerate(self.points):
            told = index in first or (self.strays[index] and len(first) < plane.MOST_HOTSPOTS)
            lines = describe(point, self.request.axes) if told else []
            position = self.positions[index] if shown[index] else None
            share = float(shares[index]) if shown[index] and not point.supplementary else None
            chart.findable.append(Findable(self.names[index], lines, position, share))
            if lines and position is not None:
                chart.hotspots.append(Hotspot(position, lines, index))

    def _caption(self, shown: Mask, labelled: Mask) -> Iterator[str]:
        yield from self._left_out
        if (count := int(labelled.sum())) < shown.sum():
            active = any(not point.supplementary for point in self.points)
            first = "largest contributors" if active else "best represented"
            yield f"{count} of {len(self.points):,} categories are labelled: the {first} that fit."
        if beyond := [self.names[index] for index in np.flatnonzero(~shown)]:
            named = " and ".join(f"“{name}”" for name in beyond[:2])
            which = named if len(beyond) <= 2 else f"{len(beyond):,} lesser categories"
            yield f"{which} {'lies' if len(beyond) == 1 else 'lie'} beyond the frame."
        roles = dict.fromkeys(p.role for p, s in zip(self.points, shown, strict=True) if s)
        if passive := [role for role in roles if role != "active"]:
            yield f"Hollow markers with italic labels are {' or '.join(passive)}."
        if self.request.plot.size:
            yield f"A marker's area shows the category's {self.request.plot.size}."


def _inside(chart: Chart, positions: Matrix) -> Mask:
    places = chart.axes.transLimits.transform(positions)
    return np.asarray(((places > 0.02) & (places < 0.98)).all(axis=1))
