"""How much more a plate will settle, and when."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from ...cases.case import Case
from ...cases.checks.case_warnings import case_warnings
from ...cases.problem import users_laws
from ...cases.vertical import vertical_of
from ...inputs import limits
from ...inputs.arrays import Array
from ...inputs.errors import InputError, expect, located
from ...inputs.measures import Interval, When
from ...inputs.notices import Notice
from ...inputs.plain_strings import keeping_notices
from ...inputs.records.loading import loading_notes
from ...inputs.records.record import Record, check_plausible
from ...inputs.records.thinning import thinned
from ...inputs.units import DAYS_PER_YEAR
from ...results.derived.residual import days_at_jumps, days_in_period
from ...results.forecast import Forecast, Prediction, Workings
from ..field.compare import at_plate
from ..field.factors import calibration_notes, case_unknowns
from ..field.observations import Instruments, InstrumentSet, case_day_at_start
from ..field.screening import LEAST_READINGS, datum_shift, outlier_warning, outliers
from ..field.unknowns import Unknown, Vary
from .checks import UnsupportedError, check_support, creep_warnings, forecast_warnings, rate_warnings
from .classical import classical_methods, construct
from .fill_history import FillHistory, case_fill, implied_fill, read_fill
from .holds import Hold, assumed_hold, has_stopped, last_hold
from .inference import Inferred, infer
from .models import fitted_case, generic_column
from .recommended import Outlook, recommend
from .removals import NOTABLE_REMOVAL, under_likelier_creep

_HORIZON = 100 * DAYS_PER_YEAR  # how far to look for a rate to be reached
_MOST_SETTLEMENT = 30.0  # m; more is a mistake of unit
_SURCHARGE = 0.1  # of the load: a smaller removal is a trim, or the top of the fill sinking
_EVERY = 3  # of the days that follow a planned change, so many make one of the forecast's
_EARLIER = 5  # forecasts that are made from fewer readings, for the plot


@keeping_notices()
def forecast(
    record: Record,
    at: When,
    *,
    until: When | None = None,
    case: Case | None = None,
    vary: Vary | None = None,
    instruments: Instruments | None = None,
    hold_from: When | None = None,
    between: Interval | None = None,
) -> Forecast:
    """The settlement at `at`, by weighted models and by the classical methods. Times are the record's days or dates.

    Readings after `until` are not used, but fill after it is taken as the plan. With a `case`, that is fitted (by
    `vary`, or else by a factor on each kind of constant); without one, a generic column under the record's fill.
    `hold_from` is when the last load was complete, if that is not to be found from the loads. The summary also has
    the settlement and the heave `between` two times, if they are given.
    """
    expect(record, Record, "record", "read_record")
    if (vary or instruments) and not case:
        raise InputError("parameters and instruments belong to a case; give one (--case)")
    with located(record.name):
        target = record.day(at)
        last, hold = (None if moment is None else record.day(moment) for moment in (until, hold_from))
        period = (record.day(between[0]), record.day(between[1])) if between else None
    if period and not record.time[0] <= period[0] < period[1] <= limits.LATEST_DAY:
        fix = f"give two times from the first reading, on day {record.time[0]:g}, with the earlier one first"
        raise InputError(fix, "between", record.name)
    varied = case_unknowns(case, vary) if case and vary else ()
    forecaster = _Forecaster(record, target, last, hold, case, varied, instruments, period)
    found = forecaster.forecast()
    if found.settlement is None:
        return found
    # The earlier forecasts take five times as long and only the plot shows them, so they are made when first read,
    # from inputs that cannot change. A user's law can change, and so with one they are made at once.
    earlier = cache(forecaster.earlier_forecasts)
    if case and users_laws(case.layers):
        earlier()
    return replace(found, record=deepcopy(found.record), _earlier=earlier)


@dataclass
class _Forecaster:
    """The steps of one forecast, which gather its notes and warnings. Times are the record's days."""

    record: Record
    at: float
    until: float | None
    hold_from: float | None
    case: Case | None
    varied: Sequence[Unknown]
    """The unknowns that the user names, if any."""
    instruments: Instruments | None
    between: tuple[float, float] | None

    def __post_init__(self) -> None:
        self.offset = case_day_at_start(self.case, self.record, self.instruments) if self.case else 0.0
        self.changes = [day - self.offset for day in vertical_of(self.case).stage_days] if self.case else []
        """The days on which the load starts or stops changing."""
        self.record = deepcopy(thinned(self.record, self.changes, self.until))  # the caller may change its arrays
        if not self.case:
            notes = dict.fromkeys([*self.record.notes, *loading_notes(self.record)])
            self.record = replace(self.record, notes=tuple(notes))
        self.notes, self.warnings = list(self.record.notes), list[Notice]()
        known = self.record if self.until is None else self.record.until(self.until)
        self.time, self.settlement = self._screened(known)
        self.now, self.size = float(self.time[-1]), float(np.abs(self.settlement).max())
        if self.size > _MOST_SETTLEMENT:
            problem = f"the readings reach {self.size:g} m; give their unit with --settlement-unit"
            raise InputError(problem, file=known.name)
        self.fill = read_fill(self.record, float(known.time[-1]))
        if self.case:
            self.observed = self._beside(self.case, known)
        self.hold, self.next_change = self._find_hold()
        self.model = "fitted_case" if self.case else "generic_column"
        self.method = self.model.replace("_", " ")

    def forecast(self) -> Forecast:
        computed = at_plate(self.case, self.observed, self.time + self.offset) if self.case else None
        held, shift = self.time >= self.hold, datum_shift(self.time, self.settlement, computed)
        time, settlement = self.time[held], self.settlement[held]
        self.warnings += rate_warnings(time, settlement)
        methods = classical_methods(self.changes[0])
        classical = {name: shift or construct(method, time, settlement) for name, method in methods.items()}
        try:
            prediction = shift or self._recommended()
        except UnsupportedError as error:
            prediction = error.reason
        last, load_changes = float(self.settlement[-1]), bool(self.next_change < self.at)
        workings = Workings(prediction, self.model, classical, last, load_changes, self.case, self.offset)
        notes, warnings = tuple(self.notes), tuple(self.warnings)
        return Forecast(self.record, self.at, self.now, self.hold, self.method, workings, list, notes, warnings)

    def earlier_forecasts(self) -> list[Forecast]:
        """From evenly spaced readings of the hold, or of the record's later half if the hold has few."""
        assert self.record.settlement is not None
        time = self.record.time[np.isfinite(self.record.settlement) & (self.record.time < self.now)]
        time = time[time >= self.hold] if (time >= self.hold).sum() > _EARLIER else time[len(time) // 2 :]
        made = []
        for day in np.unique(time[np.arange(1, _EARLIER + 1) * len(time) // (_EARLIER + 1)]).tolist():
            with suppress(InputError):  # too early for the record to be read against its case
                made.append(replace(self, until=day, between=None).forecast())
        return [each for each in made if each.settlement is not None]

    def _screened(self, known: Record) -> tuple[Array, Array]:
        """The days and the values of the readings, without gaps or outliers."""
        if known.settlement is None or not (present := np.isfinite(known.settlement)).any():
            raise InputError("has no settlement readings; name their column with --columns", file=known.name)
        time, settlement, at = known.time[present], known.settlement[present], self.at
        if not time[0] <= at <= limits.LATEST_DAY:
            raise InputError(f"day {at:g} is outside the record's time; give a day from {time[0]:g} on", "at")
        check_plausible(known)
        if (outlying := outliers(settlement)).any():
            self.warnings.append(outlier_warning(time[outlying], "is left out"))
        return time[~outlying], settlement[~outlying]

    def _beside(self, case: Case, known: Record) -> InstrumentSet:
        """The screened readings on the case's days."""
        settlement = np.full(len(known.time), np.nan)
        settlement[np.searchsorted(known.time, self.time)] = self.settlement
        observed = InstrumentSet(case, replace(known, settlement=settlement), self.instruments)
        unknowns = self.varied or case_unknowns(case, None)
        self.notes = [*observed.notes, *calibration_notes(case, unknowns, self.now + self.offset)]
        self.warnings += [*case_warnings(vertical_of(case)), *observed.warnings, *creep_warnings(case)]
        return observed

    def _find_hold(self) -> tuple[float, float]:
        """When the last hold began, and when the load next changes. Without a case, this also sets `changes`."""
        hold, now = self.hold_from, self.now
        lifts = self.fill.changes() if self.fill and not self.case else []
        if lifts:
            self.changes = [day for start, end, _ in lifts for day in (start, end)]
        elif not self.case:
            hold = assumed_hold(self.time, self.settlement) if hold is None else hold
            self.changes = [min(float(self.time[0]), 0.0), hold]
            template = "the record has no fill column, so the load is taken to rise until day {day:g} and then to stay"
            self.warnings.append(Notice("no_fill", template, day=hold, option="give the fill, a case or --hold-from"))
        is_under_way = any(start <= now < end for start, end, _ in lifts)
        if hold is None:
            hold = now if is_under_way else max((day for day in self.changes if day <= now), default=now)
        change = now if is_under_way else min((day for day in self.changes if day > now), default=np.inf)
        if change < self.at and not self.case:
            template = "the fill after day {day:g} is taken as the plan, and is in the forecast"
            self.notes.append(Notice("planned_fill", template, day=now))
        return hold, change

    def _recommended(self) -> Prediction:
        time, settlement, at, now = self.time, self.settlement, self.at, self.now
        check_support(settlement[time + self.offset >= 0] if self.case else settlement)
        days = self._days()
        loads = (case_fill(self.case, self.offset, now) if self.case else None) or self.fill
        last = self._last_hold(loads)
        future = days[days >= now]
        removed = loads.removed(future) if loads else np.zeros(len(future))
        if removed[future <= at].max(initial=0) > NOTABLE_REMOVAL:
            template = "load is to come off, and no reading shows yet what that does; the interval is wider for it"
            self.notes.append(Notice("planned_removal", template))
        outlook = Outlook(days, int(np.searchsorted(days, now)), at, self.next_change, removed)
        fitted = partial(self._whole_history, days, last)
        whole = fitted(self.case)
        if self.case and loads and not self.varied:
            asked = loads.until(max([at, *(self.between or ())]))
            whole = under_likelier_creep(self.case, asked, whole, fitted, self.warnings.append)
        predict = partial(recommend, self.model, whole, last, (time, settlement))
        prediction = predict(outlook)
        if self.between:
            prediction = prediction._replace(between=_between(prediction, self.between, predict, outlook))
        if reason := prediction.models[self.model]["reason"]:
            if self.case or self.fill:
                template = "the {model} is left out, and the forecast rests on the last hold: {reason}"
                self.warnings.append(Notice("model_left_out", template, model=self.method, reason=reason))
            self.method = "curves of the last hold"
        most_fill = self.fill.thickness.max() if self.fill and not self.case else None
        self.warnings += forecast_warnings(prediction.at(at)[1], prediction.rmse, self.size, most_fill)
        if len(last.time) < LEAST_READINGS:
            template = "the last load has been held for few readings, so the forecast leans on the earlier stages"
            self.warnings.append(Notice("short_hold", template))
        return prediction

    def _days(self) -> Array:
        """Those of the curves. They are close after each planned change of load, where the ground may turn."""
        first, now, between = float(self.time[0]), self.now, self.between or ()
        end = now + max(self.at - now, *(day - now for day in between), _HORIZON)
        ahead = now + np.geomspace((now - self._began) / 200, end - now, 110)
        planned = [day for day in (*self.changes, *between[:1]) if now < day < end]
        turns = np.empty(0)
        if planned:
            turns = days_in_period(min(planned), min(2 * max(planned) - self._began, end), planned)
        named = [self.at, *(day for day in (*self.changes, *between) if day > first)]
        if self.case:
            named += list(days_at_jumps(vertical_of(self.case), now + self.offset, end + self.offset) - self.offset)
        return np.unique([*np.linspace(first, now, 60), *ahead, *turns[::_EVERY], *named])

    @property
    def _began(self) -> float:
        return min(self.changes[0], float(self.time[0]))

    @property
    def _steady_fill(self) -> FillHistory:
        """In place of a load that was not recorded."""
        return FillHistory(np.array([self.changes[0], max(self.hold, self.changes[0])]), np.array([0.0, 3.0]))

    def _whole_history(self, days: Array, last: Hold, case: Case | None) -> Inferred | Notice:
        """The fitted model, or why there is none. The late trend counts in its interval only if the load stays."""
        if case:
            model = fitted_case(case, self.varied or case_unknowns(case, None), self.observed, self.offset)
            used = self.time + self.offset >= 0
        else:
            model = generic_column(self.fill or self._steady_fill, self.size, self.now - self.changes[0], self.now)
            used = self.time >= (-np.inf if self.fill else self.hold)
        time, settlement = self.time[used], self.settlement[used]
        try:
            check_support(settlement)
            late = slice(-max(LEAST_READINGS, int((time > self.hold).sum()) // 2), None)
            trend = np.polyfit(np.log10(np.maximum(time[late] - self._began, 1e-9)), settlement[late], 1)[0]
            return infer(model, (time, settlement), last, days, self._began, trend if self.next_change > self.at else 0)
        except UnsupportedError as error:
            return error.reason

    def _last_hold(self, loads: FillHistory | None) -> Hold:
        """The readings for the simple curves. They may go back past a small change of load, but not past the drains."""
        case, is_given = self.case, self.hold_from is not None
        loading = loads.until(self.now) if loads else implied_fill(self.time, self.settlement, *self._steady_fill.time)
        start = min(self.hold, loading.nearly_held_from()) if loads and not is_given else self.hold
        if case and case.drains and start < (drained := case.day(case.drains.start) - self.offset) <= self.hold:
            start = drained
        restart = self._restart_after_removal(loading, start)
        last = last_hold(self.time, self.settlement, start if restart is None else restart, loading, not is_given)
        last = last._replace(unloaded=last.unloaded or restart is not None)
        if last.unrecorded:
            template = (
                "the plate sped up before day {day:.0f} with no load recorded, so the curves of the last hold start "
                "there; check the loading"
            )
            option = "--hold-from sets the day"
            self.warnings.append(Notice("unrecorded_load", template, day=last.time[0], option=option))
        return last

    def _restart_after_removal(self, loading: FillHistory, start: float) -> float | None:
        """The end of a removal since `start`, if the plate shows it. Otherwise the hold goes on through it."""
        began, ended, _ = min(loading.changes(), key=lambda change: change[2], default=(start, start, 0.0))
        if began <= start or loading.removed(loading.time)[-1] <= _SURCHARGE:
            return None
        if has_stopped(self.time, self.settlement, began, ended):
            return ended
        if not self.case:
            template = (
                "load came off by day {day:g}, and the readings do not yet show that the plate has slowed; the "
                "curves of the last hold go on as if it had stayed, so the forecast may be too large"
            )
            self.warnings.append(Notice("removal_not_seen", template, day=ended))
        return None


def _between(
    prediction: Prediction, period: tuple[float, float], predict: Callable[[Outlook], Prediction], outlook: Outlook
) -> tuple[Array, Array]:
    """The days of a period, and [low, likeliest, high] from its start. What the plate has already done is known."""
    days, now = prediction.days, prediction.now
    first, last = np.searchsorted(days, period).tolist()
    if first > now:
        band = np.pad(predict(outlook._replace(skipped=first - now)).gained, ((0, 0), (now, 0)))
    else:
        past = prediction.settlement[1, : now + 1] - prediction.settlement[1, first]
        band = np.hstack([np.tile(past[:-1], (3, 1)), past[-1] + prediction.gained])
    return days[first : last + 1], band[:, first : last + 1]
