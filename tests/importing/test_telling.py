"""What an import tells its user: remedies, merged warnings and the households that it shows."""

import json
from dataclasses import asdict

import pytest

from data.importing.settings import ImportSettings
from estimators.errors import InputError, Question, Remedy
from tests.importing.parish import parish, truth, written

ROWS = parish(14)


def test_each_choice_of_a_question_is_a_setting_that_answers_it(run):
    header, *lines = written(ROWS).splitlines()
    text = "\n".join([f"Age,{header}", *(f"99,{line}" for line in lines)])
    with pytest.raises(Question, match=r'--map "age=Age \(10\)"') as asked:
        run(text)
    assert "--map" not in asked.value.message
    answered = ImportSettings("answered", 1911).with_remedy(asked.value.remedies[1])
    assert run(text, **asdict(answered)).totals() == truth(ROWS)


def test_a_remedy_is_checked_like_any_setting():
    settings = ImportSettings().with_remedy(Remedy("", "age-shift", values=("-1",)))
    assert settings.with_remedy(Remedy("", "ignore-pointers")) == ImportSettings(
        age_shift=-1, ignore_pointers=True
    )
    with pytest.raises(InputError, match="'year' cannot be"):
        settings.with_remedy(Remedy("", "year", values=("soon",)))


def test_one_fault_in_many_files_is_one_warning_and_the_grave_come_first(run):
    def with_slips(seed):
        rows = parish(14, seed, (f"Parish {seed}",))
        return written([row | {"Sex": "x"} if at <= seed % 2 else row for at, row in enumerate(rows)])

    warnings = run(*map(with_slips, range(6))).report.warnings
    [merged] = [warning for warning in warnings if "could not be read as sex" in warning]
    assert "Likewise in" in merged
    assert "and 2 more" in merged
    assert warnings.index(merged) > next(at for at, text in enumerate(warnings) if "No life table" in text)


def test_doubtful_households_are_shown_first_and_none_is_stored(run, library):
    rows = [row for row in ROWS if (row["Schedule"], row["Relation"]) != (10, "Wife")]
    report = run(written(rows)).report
    assert [specimen.doubt for specimen in report.specimens] == ["A child under five has no mother"] + [
        ""
    ] * 9
    for specimen in report.specimens[1:]:
        head, wife, *others = specimen.members
        assert head.name == "{Forename} {Surname}".format(**rows[head.row - 2])
        assert wife.husband == 0
        assert all(member.mother == 1 for member in others if member.relationship in ("Son", "Daur"))
    surname = report.specimens[0].members[0].name.split()[-1]
    assert surname not in json.dumps(report.to_dict())
    assert not any(surname.encode() in path.read_bytes() for path in library.rglob("*.*"))
