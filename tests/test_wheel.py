"""A built wheel holds the whole product, and runs away from the checkout."""

import json
import shutil
import subprocess
import sys
import tomllib
import zipfile

from support.bench import environment, lcdglass
from support.paths import ROOT


def test_sim_and_build_run_from_a_wheel(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    for folder in project["tool"]["setuptools"]["package-dir"].values():
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    product = {f"lcdglass/{p.relative_to(source)}" for p in source.rglob("*") if p.is_file()}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True, cwd=tmp_path, timeout=300)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if name.startswith("lcdglass/")} == product
        wheel.extractall(site)

    app = site / "lcdglass" / "sw" / "apps" / "hello.c"  # Changed, to tell which copy runs.
    app.write_text(app.read_text().replace('"Hello"', '"2468"'))
    away = {"cwd": tmp_path, "env": environment(PYTHONPATH=str(site)), "check": True}
    report = json.loads(lcdglass("sim", "--seconds", "0.05", "--json", **away).stdout)
    assert report["shown"][-1]["text"] == "  2468"
    lcdglass("build", "-o", "out", **away)
    assert (tmp_path / "out" / "lcdglass.bin").stat().st_size > 100_000
