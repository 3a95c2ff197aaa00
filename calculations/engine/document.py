"""Turns a SIF document into a `Sif`, or refuses it with the path to the field."""

import dataclasses
from typing import Any

from . import limits
from .beta_scaling import multiplier, read_table
from .distributions import ERROR_FACTORS, GAMMA_SHAPES, MOST_FAILURES, counted_failures
from .errors import DocumentError
from .fields import Fields
from .model import (
    BETA_SCALINGS,
    DEFAULT_COMPARISON_EFFICIENCY,
    MODES,
    REPAIR_PHILOSOPHIES,
    ROLES,
    ROUTES,
    Element,
    Group,
    Node,
    Sif,
    Target,
    Uncertainty,
)
from .schedule import Schedule
from .vote import Vote, parse_vote

FORMAT_VERSION = 1
DEFAULT_MTTR_H = 8.0


def _keys(model: Any) -> frozenset[str]:
    return frozenset(field.name for field in dataclasses.fields(model))


_SIF_KEYS = _keys(Sif) | {"format_version"}
_TARGET_KEYS = _keys(Target)
_GROUP_KEYS = _keys(Group) - {"custom_multiplier", "switch_over_rate", "switch_over_down"}
_ELEMENT_KEYS = _keys(Element) - {"gives_safe_rate"}
_UNCERTAINTY_KEYS = _keys(Uncertainty)


def parse_sif(document: dict[str, Any]) -> Sif:
    """Validate a SIF document and fill in its defaults."""
    # A later format is named as such before its new keys are refused one by one.
    version = document.get("format_version") if isinstance(document, dict) else None
    if version is not None and (version != FORMAT_VERSION or isinstance(version, bool)):
        raise DocumentError("format_version", f"Only format version {FORMAT_VERSION} can be read.")
    fields = Fields(document, "", "a SIF", _SIF_KEYS)
    fields.require("name", "mission_time_h", "subsystems")
    scaling = fields.choice("beta_scaling", "none", BETA_SCALINGS)
    table = read_table(document["beta_table"]) if fields.has("beta_table") else {}
    if bool(table) != (scaling == "custom"):
        fields.refuse(
            "beta_table", "A table of multipliers and a beta_scaling of custom must be given together."
        )
    reader = _TreeReader(fields.period("mission_time_h", 0.0), scaling, table)
    return Sif(
        name=fields.text("name", ""),
        mission_time_h=reader.mission_time_h,
        mode=fields.choice("mode", "low_demand", MODES),
        target=_target(document["target"]) if fields.has("target") else Target(),
        beta_scaling=reader.beta_scaling,
        beta_table=tuple(sorted(table.items())),
        repair_philosophy=fields.choice("repair_philosophy", "continue", REPAIR_PHILOSOPHIES),
        architecture_route=fields.choice("architecture_route", "iec61511", ROUTES),
        demand_rate_per_y=fields.number("demand_rate_per_y", None, 0, 1e9, "a number of demands per year"),
        response_time_s=fields.number("response_time_s", None, 0, 1e12, "a number of seconds"),
        process_safety_time_s=fields.number("process_safety_time_s", None, 0, 1e12, "a number of seconds"),
        subsystems=tuple(
            reader.group(data, f"subsystems[{index}]", f"Subsystem {index + 1}", depth=1)
            for index, data in enumerate(fields.items("subsystems"))
        ),
    )


def _target(data: object) -> Target:
    fields = Fields(data, "target", "a target", _TARGET_KEYS)

    def limit(key: str, kind: str) -> float | None:
        value = fields.number(key, None, 0, 1, kind)
        if value == 0:
            fields.refuse(key, "A target must be above 0.")
        return value

    return Target(
        sil=fields.whole("sil", None, 1, 4),
        pfd=limit("pfd", "a probability"),
        pfh=limit("pfh", "a rate per hour"),
        spurious_trip_rate=limit("spurious_trip_rate", "a rate per hour"),
    )


class _TreeReader:
    """Counts against the limits as it reads, so that an oversized document is refused at once."""

    def __init__(self, mission_time_h: float, beta_scaling: str, beta_table: dict[str, float]) -> None:
        self.mission_time_h = mission_time_h
        self.beta_scaling = beta_scaling
        self.beta_table = beta_table
        self.first_use: dict[str, tuple[Element, str]] = {}
        self.shared: set[str] = set()
        self.tripped_by_vote: set[str] = set()
        self.series_of_tests: set[tuple[float, float]] = set()
        self.places = 0
        self.test_events = 0.0

    def member(self, data: object, path: str, default_name: str, depth: int, dd_trips: bool) -> Node:
        if isinstance(data, dict) and "tag" not in data and ("vote" in data or "members" in data):
            return self.group(data, path, default_name, depth, dd_trips)
        return self.element(data, path, dd_trips)

    def group(self, data: object, path: str, default_name: str, depth: int, dd_trips: bool = False) -> Group:
        """`dd_trips` is set below a 1oo1D group."""
        if depth > limits.MAX_DEPTH:
            raise DocumentError(path, f"Groups are nested deeper than the limit of {limits.MAX_DEPTH}.")
        fields = Fields(data, path, "a group", _GROUP_KEYS)
        fields.require("vote", "members")
        vote, members = self.vote(fields), fields.items("members")
        if vote.n is not None and len(members) != vote.n:
            fields.refuse("members", f"{vote} needs exactly {vote.n}, but the list has {len(members)}.")
        if vote.m != vote.n and not fields.has("beta"):
            fields.refuse("beta", f"A {vote} group is redundant, so its common-cause factor β is required.")
        if fields.has("comparison_efficiency") and not vote.diagnostic:
            fields.refuse(
                "comparison_efficiency",
                f"Only a 1oo2D group has a comparison efficiency, not a {vote} group.",
            )
        dd_trips = dd_trips or vote.trips_on_detection
        name, beta = fields.text("name", default_name), fields.share("beta", 0.0)
        return Group(
            name=name,
            role=fields.choice("role", None, ROLES),
            vote=vote,
            beta=beta,
            beta_d=fields.share("beta_d", beta / 2),
            beta_spurious=fields.share("beta_spurious", beta),
            trips_on=fields.whole("trips_on", vote.m or 1, 0, len(members)),
            latent_safe_failures=fields.flag("latent_safe_failures"),
            lambda_systematic=fields.rate("lambda_systematic"),
            custom_multiplier=multiplier(vote, "custom", self.beta_table) or 1.0,
            comparison_efficiency=fields.share("comparison_efficiency", DEFAULT_COMPARISON_EFFICIENCY),
            members=tuple(
                self.member(
                    member, f"{path}.members[{index}]", f"{name}, member {index + 1}", depth + 1, dd_trips
                )
                for index, member in enumerate(members)
            ),
        )

    def vote(self, fields: Fields) -> Vote:
        text = fields.text("vote", "")
        try:
            vote = parse_vote(text)
        except ValueError as error:
            raise DocumentError(fields.path_to("vote"), str(error)) from None
        if multiplier(vote, self.beta_scaling, self.beta_table) is None:
            fields.refuse(
                "vote",
                f"There is no β multiplier for {vote} ({BETA_SCALINGS[self.beta_scaling]}). Give it in a "
                "beta_table, or set beta_scaling to none and enter the β of each group as it applies.",
            )
        return vote

    def element(self, data: object, path: str, dd_trips: bool) -> Element:
        self.places += 1
        if self.places > limits.MAX_ELEMENTS:
            raise DocumentError(path, f"The SIF has more than the limit of {limits.MAX_ELEMENTS} elements.")
        fields = Fields(data, path, "an element", _ELEMENT_KEYS)
        element = _element(fields, self.mission_time_h)
        if dd_trips and not element.dd_trips:
            element = dataclasses.replace(element, dd_trips=True)
            self.tripped_by_vote.add(element.tag)
        if element.tag in self.first_use:
            self.check_shared(element, fields)
        else:
            self.first_use[element.tag] = element, path
            self.count_tests(element, fields)
        return element

    def check_shared(self, element: Element, fields: Fields) -> None:
        first, first_path = self.first_use[element.tag]
        if element != first:
            key = next(
                field.name
                for field in dataclasses.fields(Element)
                if getattr(element, field.name) != getattr(first, field.name)
            )
            if key == "dd_trips" and element.tag in self.tripped_by_vote:
                fields.refuse(
                    key,
                    f"Tag {element.tag} is used both in a 1oo1D group, where its detected failures trip, and "
                    "outside one. Make them trip wherever it is used, or change the vote to 1oo1.",
                )
            fields.refuse(
                key if key in _ELEMENT_KEYS else "lambda_su",
                f"Tag {element.tag} has other data at {first_path}. One device has one set of data.",
            )
        self.shared.add(element.tag)
        if len(self.shared) > limits.MAX_SHARED_TAGS:
            fields.refuse("tag", f"The SIF has more than the limit of {limits.MAX_SHARED_TAGS} shared tags.")

    def count_tests(self, element: Element, fields: Fields) -> None:
        for key, (first_h, period_h) in Schedule.of(element).series().items():
            if (first_h, period_h) not in self.series_of_tests:
                self.series_of_tests.add((first_h, period_h))
                self.test_events += max(self.mission_time_h - first_h, 0) / period_h
            if self.test_events > limits.MAX_TEST_EVENTS:
                fields.refuse(
                    key, f"The mission has more than the limit of {limits.MAX_TEST_EVENTS:,} test events."
                )


def _element(fields: Fields, mission_time_h: float) -> Element:
    fields.require("tag", "lambda_du", "test_interval_h")
    interval_h, mttr_h = fields.period("test_interval_h", 0.0), fields.hours("mttr_h", DEFAULT_MTTR_H)
    element = Element(
        tag=fields.text("tag", ""),
        lambda_du=fields.rate("lambda_du"),
        lambda_dd=fields.rate("lambda_dd"),
        lambda_su=fields.rate("lambda_su"),
        lambda_sd=fields.rate("lambda_sd"),
        gives_safe_rate=fields.has("lambda_su") or fields.has("lambda_sd"),
        dd_trips=fields.flag("dd_trips"),
        mttr_h=mttr_h,
        mrt_h=fields.hours("mrt_h", mttr_h),
        test_interval_h=interval_h,
        test_coverage=fields.share("test_coverage", 1.0),
        # A test at the very start finds nothing, so the first that counts is one interval later.
        first_test_h=fields.hours("first_test_h", interval_h) or interval_h,
        life_h=fields.period("life_h", mission_time_h),
        partial_interval_h=fields.period("partial_interval_h", None),
        partial_coverage=fields.share("partial_coverage", 0.0),
        test_bypass_h=fields.hours("test_bypass_h", 0.0),
        p_tif=fields.share("p_tif", 0.0),
        pfd_fixed=fields.share("pfd_fixed", 0.0),
        type=fields.choice("type", None, ("A", "B")),
        systematic_capability=fields.whole("systematic_capability", None, 1, 4),
        prior_use=fields.flag("prior_use"),
        record=fields.text("record", None),
        uncertainty=_uncertainty(fields) if fields.has("uncertainty") else None,
        random_share=fields.number("random_share", None, 0, 1, "a share"),
        systematic_factor=fields.number("systematic_factor", 1.0, 0.01, 100, "a multiplier"),
    )
    if element.systematic_factor != 1 and element.random_share is None:
        fields.refuse("random_share", "A systematic_factor needs the share of λDU that it does not apply to.")
    if element.partial_coverage and element.partial_interval_h is None:
        fields.refuse("partial_interval_h", "A partial test needs an interval as well as a coverage.")
    if element.partial_interval_h is not None and not fields.has("partial_coverage"):
        fields.refuse("partial_coverage", "A partial test needs a coverage as well as an interval.")
    if element.partial_coverage > element.test_coverage:
        fields.refuse(
            "partial_coverage", f"Cannot exceed the proof test's coverage of {element.test_coverage:g}."
        )
    if element.test_bypass_h >= interval_h:
        fields.refuse("test_bypass_h", f"Must be shorter than the test interval of {interval_h:g} h.")
    return element


def _uncertainty(element: Fields) -> Uncertainty:
    fields = Fields(
        element.data["uncertainty"], element.path_to("uncertainty"), "an uncertainty", _UNCERTAINTY_KEYS
    )
    failures = fields.whole("failures", None, 0, MOST_FAILURES)
    if failures is not None and fields.has("error_factor"):
        fields.refuse("failures", "A count of failures has a gamma distribution, and takes no error_factor.")
    if failures is None and fields.has("gamma_shape") == fields.has("error_factor"):
        element.refuse("uncertainty", "Give exactly one of gamma_shape and error_factor, or else failures.")
    shape = None if failures is None else counted_failures(failures)
    return Uncertainty(
        gamma_shape=fields.number("gamma_shape", shape, *GAMMA_SHAPES, kind="a number"),
        error_factor=fields.number("error_factor", None, *ERROR_FACTORS, kind="a number"),
        failures=failures,
    )
