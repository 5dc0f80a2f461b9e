"""The display's circuit as an ngspice netlist, sharing nothing with the product's own solver."""

import re

import numpy as np

from lcdglass.tools.process import run

EDGE = 1e-10  # A driver conducts both ways during an edge, so a slow one would add supply current.


def _source(node, times, values):
    points = [(0.0, values[0])]
    for time, before, after in zip(times[1:], values[:-1], values[1:], strict=True):
        if before != after:
            points += [(time, before), (time + EDGE, after)]
    return f"V{node} {node} 0 PWL(\n" + "".join(f"+ {t:.12e} {v}\n" for t, v in points) + "+ )"


def simulate(folder, frames, *, coms, cells, capacitance, divider=None, rc=None, stray=3e-12):
    """RMS and mean of each cell, and the supply current, in the last of some frames at 3.3 V."""
    seconds = np.concatenate([unit * durations for unit, durations, _ in frames])
    levels = np.concatenate([levels for _, _, levels in frames])
    times = np.cumsum(seconds) - seconds
    start, stop = times[-len(frames[-1][1])], seconds.sum()
    deck = ["display", "Vdd vdd 0 3.3", "Fmeter meter 0 Vdd 1", "Cmeter meter 0 1u"]
    for i, line in enumerate(levels.T):
        pin = f"p{i}" if rc else f"n{i}"
        deck += [
            _source(f"high{i}", times, (line == 1).astype(int)),
            _source(f"low{i}", times, (line == 0).astype(int)),
            f"Bhigh{i} vdd {pin} I=v(high{i})*v(vdd,{pin})/50",
            f"Blow{i} {pin} 0 I=v(low{i})*v({pin})/50",
            f"Cstray{i} n{i} 0 {stray}",
        ]
        if rc:
            deck += [f"Rfilter{i} {pin} n{i} {rc[0]}", f"Cfilter{i} n{i} 0 {rc[1]}"]
        if divider and i < coms:
            deck += [f"Rup{i} vdd n{i} {divider}", f"Rdown{i} n{i} 0 {divider}"]
    deck += [f"Ccell{c}_{s} n{c} n{coms + s} {capacitance}" for c, s in cells]
    deck += [".options reltol=1e-4", ".control", f"tran {(stop - start) / 4000} {stop} uic"]
    window = f"from={start} to={stop}"
    for c, s in cells:
        deck += [
            f"let d{c}_{s} = v(n{c}) - v(n{coms + s})",
            f"meas tran rms{c}_{s} rms d{c}_{s} {window}",
            f"meas tran dc{c}_{s} avg d{c}_{s} {window}",
        ]
    deck += [f"meas tran q{i} find v(meter) at={t}" for i, t in enumerate((start, stop - EDGE))]
    deck += ["quit", ".endc", ".end", ""]
    (folder / "display.cir").write_text("\n".join(deck))
    run("ngspice", ["ngspice", "-b", "display.cir"], cwd=folder, time_limit=120)
    found = dict(re.findall(r"^(\w+) += +(\S+)", (folder / "tools.log").read_text(), re.M))
    rms, dc = (np.array([float(found[f"{x}{c}_{s}"]) for c, s in cells]) for x in ("rms", "dc"))
    return rms, dc, 1e-6 * (float(found["q1"]) - float(found["q0"])) / (stop - start)
