"""What MLflow shows of each game of a census, and of the whole."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from ..analysis.aggregate import Tally
from ..analysis.census import Counted, choose_games, finished_games, overview_rows, summary_names
from ..analysis.slices import Point
from ..report import GAMES, Choices, write_census_report
from ..study.census import CensusPlan
from ..study.combination import Combination
from ..study.measures import CENSUS_MEASURES
from .entries import Entries, Make, Overview
from .ledger import Entry

_CHARTED = "share_protected", "welfare_protected_mean", "equilibria", "price_of_anarchy"


class CensusEntries(Entries):
    """A game has its measures as metrics once all its ranges are stored."""

    first = _CHARTED

    def combinations(
        self, ids: Sequence[str], counts: Mapping[str, Tally]
    ) -> Iterator[tuple[str, Make]]:
        games = {game.combination.id: game for game in finished_games(self.results, ids)}
        planned = (each for plan in self.results.plans() for each in plan.combinations())
        begun = {x.id: x for x in planned if x.id in ids} if len(games) < len(ids) else {}
        for key in ids:
            combination = games[key].combination if key in games else begun[key]
            yield key, partial(self._game, combination, games.get(key), counts[key])

    def overview(self, counts: Mapping[str, Tally]) -> Overview:
        games = choose_games(self.results)
        summary, headline = partial(self._report, games, counts), {x: x for x in _CHARTED}
        names = [*CENSUS_MEASURES, *summary_names(games.values())]
        return self._overview(summary, counts, list(games), headline, names)

    def _report(
        self, games: Mapping[Point, Counted], counts: Mapping[str, Tally], folder: Path
    ) -> Entry:
        brief = Choices(brief=True)
        plots = write_census_report(self.results, games, folder, brief) if games else []
        table = overview_rows(list(games.values()), self.axes) if games else []
        return self._summary(counts, table, f"{GAMES}.csv", plots, folder)

    def _game(
        self, combination: Combination, game: Counted | None, tally: Tally, folder: Path
    ) -> Entry:
        values = (game.measures() if game else {}) | {"ranges": tally.finished}
        metrics = [
            (name, float(x), 0) for name, x in values.items() if x is not None and math.isfinite(x)
        ]
        parameters = combination.values(CensusPlan.parameters)
        self._write_config(folder, parameters)
        return self._entry(combination, parameters, metrics, tally, failed=bool(tally.failed))
