"""Each worked problem of the manual gives the figures of its hand calculation, and those printed beside them."""

import csv
import re
from functools import cache

import pytest
from conftest import ROOT

JOBS = re.split(r"^## (?=\d)", (ROOT / "docs" / "worked-problems.md").read_text("utf-8"), flags=re.MULTILINE)[1:]
ROW = re.compile(r"^(?:\| (-\d+) )?\| ([\d.]+) \| `(\w+)` \| (\S+) \| (\S+) \| (\d) % \|$", re.MULTILINE)


@pytest.mark.parametrize("number", range(1, 12))
def test_job(number, cli, tmp_path):
    job = JOBS[number - 1]
    (tmp_path / "job.toml").write_text(re.search(r"```toml\n(.*?)```", job, re.DOTALL)[1], "utf-8")

    @cache
    def by_year(y):
        result = cli("run", "job.toml", "--csv", "-", *(["--y", y, "--depth", "3"] if y else []))
        assert result.code == 0, result.err
        assert "warning" not in result.err.lower()
        return {round(float(row["time_day"]) / 365.25, 6): row for row in csv.DictReader(result.out.splitlines())}

    figures = ROW.findall(job.replace("−", "-"))
    assert figures
    for y, year, column, by_hand, printed, percent in figures:
        found = float(by_year(y)[float(year)][column])
        assert found == pytest.approx(float(by_hand), rel=int(percent) / 100)
        last_digit = 10.0 ** -len(printed.partition(".")[2])
        assert found == pytest.approx(float(printed), abs=last_digit)
