"""The core's promises, proved for all time and any input; and each proof seen to fail."""

import re
from dataclasses import replace

import pytest
from formal import broken
from formal.cases import CASES
from formal.harness import HERE
from formal.sby import prove, reaches_cover, refute

BREAKS = [
    (broken.takes_picture_mid_frame, "half", "no_tearing_rms"),
    (broken.takes_picture_mid_frame, "text", "no_tearing_rms"),
    (broken.takes_picture_mid_frame, "bus", "no_tearing_rms"),
    (broken.shows_uncommitted_draft, "bus-595", "no_tearing_rms"),
    (broken.has_no_carrier, "quarter", "no_tearing_rms"),
    (broken.ignores_commits, "bus", "no_tearing_newest_commit"),
    (broken.never_acknowledges, "bus", "no_tearing_writes_acknowledged"),
    (broken.changes_data_on_shift_edge, "static", "no_tearing_edges_apart"),
    (broken.has_unbalanced_waveform, "triple", "no_dc_levels_cancel"),
    (broken.has_unbalanced_waveform, "bare", "no_dc_levels_cancel"),
    (broken.has_unbalanced_waveform, "third", "no_dc_levels_cancel"),
    (broken.switches_off_mid_frame, "bus-third", "no_dc_levels_cancel"),
    (broken.has_one_long_step, "half-595", "no_dc_level_holds"),
    (broken.floats_commons_when_dark, "bus", "safe_idle_low"),
    (broken.enables_chips_at_once, "half-595", "safe_idle_low"),
    (broken.powers_up_with_chips_enabled, "static", "safe_idle_in_reset"),
    (broken.never_enables_chips, "static", "safe_idle_then_enabled"),
    (broken.stalls_in_dead_time, "half", "no_stall_first_frame"),
    (broken.has_one_long_step, "half", "no_stall_frames_on_time"),
]


@pytest.mark.parametrize("name", CASES)
def test_promises_hold(name):
    result = prove(CASES[name])
    assert result.status == "PASS", result


@pytest.mark.parametrize("name", ["half", "static"])
def test_yices_agrees(name):
    result = prove(CASES[name], solver="yices")
    assert result.status == "PASS", result


@pytest.mark.parametrize("name", CASES)
def test_cover_is_reached(name):
    assert reaches_cover(CASES[name])


@pytest.mark.parametrize(("fault", "name", "assertion"), BREAKS)
def test_broken_core_has_a_counterexample(monkeypatch, fault, name, assertion):
    fault(monkeypatch)
    result = refute(replace(CASES[name]), assertion)  # A copy has its waveform made anew.
    assert result.status == "FAIL", result


def test_fault_beyond_the_base_case_fails_the_induction(monkeypatch):
    broken.has_unbalanced_waveform(monkeypatch)
    assert prove(replace(CASES["half"])).status == "UNKNOWN"


def test_every_case_and_every_promise_is_seen_to_fail():
    monitors = "".join(path.read_text() for path in HERE.glob("*.sv"))
    labels = re.findall(r"(\w+):\s+assert\b", monitors)
    promises = {label for label in labels if not label.startswith("helper_")}
    assert {assertion for _, _, assertion in BREAKS} == promises
    assert {name for _, name, _ in BREAKS} == set(CASES)
