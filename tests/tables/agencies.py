"""One invented population, laid out as each agency lays out its downloads."""

import csv
import io

from data.files.spreadsheets import xlsx_bytes

OLDEST = 90
GROUPS = range(0, OLDEST, 5)


def people(sex, first=0, end=OLDEST + 1, size=1):
    """Of "M", "F" or "T". The last age is the open group."""
    if sex == "T":
        return people("M", first, end, size) + people("F", first, end, size)
    return size * sum((2100 if sex == "M" else 2000) - 17 * age for age in range(first, min(end, OLDEST + 1)))


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode()


def united_nations():
    headings = (
        "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,VarID,"
        "Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal"
    )
    places = {
        1: [1, 2, "3", "NRL", "NL", 2, 4, "Country/Area", 9, "Norland"],
        2: ["", 7, *[""] * 7, "Isles, The"],
        3: [3, 4, "", "DOM", "DO", 4, 4, "Country/Area", 9, "Domland"],
    }
    ages = [*((f"{age}-{age + 4}", age, 5) for age in GROUPS), ("90+", 90, -1)]
    rows = [
        [*ids, 2, "Medium", 2020, 2020.5, *age, *(people(s, age[1], age[1] + 5, size) / 1000 for s in "MFT")]
        for size, ids in places.items()
        for age in ages
    ]
    return as_csv([headings.split(","), *rows])


def united_nations_portal():
    rows = [
        [
            "Population by age and sex",
            "Norland",
            2020,
            code,
            name,
            age,
            age + 4,
            f"{age}-{age + 4}",
            people(sex, age, age + 5),
        ]
        for code, (sex, name) in enumerate({"M": "Male", "F": "Female", "T": "Both sexes"}.items(), start=1)
        for age in GROUPS
    ]
    headings = "IndicatorName,Location,Time,SexId,Sex,AgeStart,AgeEnd,Age,Value"
    return as_csv([headings.split(","), *rows])


def _eurostat_ages():
    groups = {f"Y{age}-{age + 4}": (age, age + 5) for age in range(5, 85, 5)}
    ages = {"TOTAL": (0, 99), "UNK": (0, 0), "Y_LT5": (0, 5), "Y_GE75": (75, 99), "Y_GE85": (85, 99)}
    return sorted((ages | groups).items())


def eurostat():
    headings = "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"
    rows = [
        [
            "ESTAT:DEMO(1.0)",
            "14/08/24 23:00:00",
            "A",
            "NR",
            sex,
            age,
            place,
            2020,
            people(sex, *span, size),
            "p" * (span[0] % 10 == 0),
            "",
        ]
        for sex in "FMT"
        for age, span in _eurostat_ages()
        for size, place in enumerate(("XX", "YY"), start=1)
    ]
    return as_csv([headings.split(","), *rows])


def eurostat_with_labels():
    headings = "freq,Time frequency,sex,Sex,age,Age class,geo,TIME_PERIOD,Time,OBS_VALUE,Observation value"
    rows = [
        [
            "A",
            "Annual",
            sex,
            name,
            age,
            f"From {span[0]} to {span[1]}",
            "XX",
            2020,
            "",
            people(sex, *span),
            "",
        ]
        for sex, name in {"F": "Females", "M": "Males", "T": "Total"}.items()
        for age, span in _eurostat_ages()
    ]
    return as_csv([headings.split(","), *rows])


def eurostat_tabs():
    rows = [
        [f"A,NR,{sex},{age},XX", f"{people(sex, *span)} ", f"{people(sex, *span, 2)} bp"]
        for sex in "FMT"
        for age, span in _eurostat_ages()
    ]
    return as_csv([["freq,unit,sex,age,geo\\TIME_PERIOD", "2019 ", "2020 "], *rows], "\t")


def ons_workbook():
    def sheet(sex, name):
        top = [[f"MYE2: {name} by single year of age"], ["This worksheet contains one table."], []]
        headings = ["Code", "Name", "Geography", "All ages", *range(OLDEST), "90+"]
        rows = [
            [f"E0{size}", place, "District", people(sex, size=size)]
            + [people(sex, age, age + 1, size) for age in range(OLDEST + 1)]
            for size, place in enumerate(("Norland", "Suthey"), start=1)
        ]
        return [*top, headings, *rows]

    summary = [
        ["Code", "Name", "Geography", "Population", "Year", "Sex"],
        ["E01", "Norland", "x", 9, 2020, "F"],
    ]
    names = {"T": "Persons", "F": "Females", "M": "Males"}
    sheets = {f"MYE2 - {name}": sheet(sex, name) for sex, name in names.items()}
    return xlsx_bytes({"Cover": [["Population estimates"], ["Published 2024"]], **sheets, "MYE5": summary})


def ons_small_areas():
    ages = [(sex, age) for sex in "FM" for age in range(OLDEST + 1)]
    headings = ["LAD 2021 Code", "LSOA 2021 Name", "Total", *(f"{sex}{age}" for sex, age in ages)]
    sheets = {
        f"Mid-{year} LSOA": [
            ["Estimates by single year of age and sex"],
            headings,
            ["E01", "Norland 001A", people("T", size=size), *(people(s, a, a + 1, size) for s, a in ages)],
        ]
        for size, year in enumerate((2021, 2022), start=1)
    }
    return xlsx_bytes(sheets)


def ons_series():
    rows = [
        ["E01", "Norland", "E", code, age, people(sex, age, age + 1), people(sex, age, age + 1, 2)]
        for code, sex in enumerate("MF", start=1)
        for age in range(OLDEST + 1)
    ]
    return as_csv(
        [["ladcode23", "laname23", "country", "sex", "age", "population_2021", "population_2022"], *rows]
    )


def ons_census():
    sexes, ages = "Sex (2 categories)", "Age (18 categories)"
    rows = [
        [
            "Norland",
            code,
            name,
            age // 5 + 1,
            f"Aged {age} to {age + 4} years" if age else "Aged 4 years and under",
            people(name[0], age, age + 5),
        ]
        for code, name in enumerate(("Female", "Male"), start=1)
        for age in GROUPS
    ]
    return as_csv([["Regions", f"{sexes} Code", sexes, f"{ages} Code", ages, "Observation"], *rows])


def _american_ages():
    groups = {f"{age} to {age + 4} years": (age, age + 5) for age in range(5, 85, 5)}
    selected = {"5 to 14 years": (5, 15), "15 to 17 years": (15, 18), "Under 18 years": (0, 18)}
    selected |= {"18 to 24 years": (18, 25), "15 to 44 years": (15, 45), "16 years and over": (16, 99)}
    return {"Under 5 years": (0, 5), **groups, "85 years and over": (85, 99)}, selected


def american_survey():
    kinds = {
        "Total": "T",
        "Percent": "T",
        "Male": "M",
        "Percent Male": "M",
        "Female": "F",
        "Percent Female": "F",
    }

    def row(label, span):
        figures = (
            (f"{100 * people(sex, *span) / people(sex):.1f}%", "±0.1")
            if "Percent" in kind
            else (f"{people(sex, *span):,}", "±1,204")
            for kind, sex in kinds.items()
        )
        return ["\xa0" * 8 + label, *(cell for pair in figures for cell in pair)]

    groups, selected = _american_ages()
    headings = [
        f"Norland city, Ohio!!{kind}!!{what}" for kind in kinds for what in ("Estimate", "Margin of Error")
    ]
    rows = [row("Total population", (0, 99)), ["AGE", *[""] * 12], *(row(*item) for item in groups.items())]
    rows += [["SELECTED AGE CATEGORIES", *[""] * 12], *(row(*item) for item in selected.items())]
    rows += [
        [label, "38.5", *["(X)"] * 11]
        for label in ("Median age (years)", "Sex ratio (males per 100 females)")
    ]
    return as_csv([["Label (Grouping)", *headings], *rows])


def american_survey_by_area():
    groups, selected = _american_ages()
    cells = {
        f"{what}!!{name}!!Total population!!{section}!!{label}": people(sex, *span)
        if what == "Estimate"
        else 12
        for sex, name in {"T": "Total", "M": "Male", "F": "Female"}.items()
        for section, ages in {"AGE": groups, "SELECTED AGE CATEGORIES": selected}.items()
        for label, span in ages.items()
        for what in ("Estimate", "Margin of Error")
    }
    codes = ["GEO_ID", "NAME", *(f"S0101_C01_{at:03}E" for at in range(len(cells)))]
    return as_csv(
        [codes, ["Geography", "Geographic Area Name", *cells], ["04US39", "Norland", *cells.values()]]
    )


def american_sex_by_age():
    spans = [
        (5, 10),
        (10, 15),
        (15, 18),
        (18, 20),
        (20, 21),
        (21, 22),
        (22, 25),
        *((a, a + 5) for a in GROUPS[5:]),
    ]
    words = {1: "{0} years", 2: "{0} and {1} years"}
    ages = {"Under 5 years": (0, 5)} | {
        words.get(b - a, "{0} to {1} years").format(a, b - 1): (a, b) for a, b in spans
    }
    rows = [["Total:", people("T"), "*****"]]
    for name in ("Male", "Female"):
        rows += [
            [f"{name}:", people(name[0]), "±9"],
            *([a, people(name[0], *s), "±9"] for a, s in ages.items()),
        ]
    return as_csv([["Label (Grouping)", "Norland!!Estimate", "Norland!!Margin of Error"], *rows])


def american_estimates():
    spans = {age: (age, age + 1) for age in range(OLDEST + 1)} | {999: (0, 99)}
    rows = [
        [code, age, *(people(sex, *span, size) for size in (1, 2, 3))]
        for code, sex in enumerate("TMF")
        for age, span in spans.items()
    ]
    return as_csv([["SEX", "AGE", "ESTIMATESBASE2020", "POPESTIMATE2020", "POPESTIMATE2021"], *rows])


def american_workbook():
    groups, selected = _american_ages()
    rows = [
        [f".{label}", *(people(sex, *span, size) for size in (1, 2) for sex in "TMF")]
        for label, span in (groups | selected).items()
    ]
    top = [["Annual Estimates of the Resident Population"], ["Age", "Population Estimate (as of July 1)"]]
    top += [[None, 2020, None, None, 2021], [None, *["Both Sexes", "Male", "Female"] * 2]]
    return xlsx_bytes(
        {"NC-EST": [*top, *rows, [".Median Age (years)", *[38.5] * 6], ["Source: U.S. Census Bureau"]]}
    )


def american_population_survey():
    rows = [
        [label, *(cell for sex in "TMF" for cell in (people(sex, *span) / 1000, 5.5))]
        for label, span in _american_ages()[0].items()
    ]
    top = [["Table 1. Population by Age and Sex"], ["(Numbers in thousands. Civilian population.)"]]
    top += [["Age", "Both sexes", None, "Male", None, "Female", None], [None, *["Number", "Percent"] * 3]]
    return xlsx_bytes({"Table 1": [*top, *rows]})


def american_counties():
    spans = [(0, 99), *((age, age + 5) for age in GROUPS[:-1]), (85, 99)]
    rows = [
        ["Ohio", "Norland", 1, code, *(people(s, *span) for s in "TMF")] for code, span in enumerate(spans)
    ]
    return as_csv([["STNAME", "CTYNAME", "YEAR", "AGEGRP", "TOT_POP", "TOT_MALE", "TOT_FEMALE"], *rows])


def india():
    ages = {"All ages": (0, 99)} | {age: (age, age + 1) for age in range(OLDEST)}
    ages |= {"90+": (90, 99), "Age not stated": (0, 0)}
    rows = [
        ["C3713", "07", "000", "State - NORLAND (07)", age]
        + [people(sex, *span, size) for size in (3, 2, 1) for sex in "TMF"]
        for age, span in ages.items()
    ]
    top = [
        [*[None] * 4, "C-13 SINGLE YEAR AGE RETURNS BY RESIDENCE AND SEX"],
        ["Table", "State", "Distt.", "Area Name", "Age", "Total", None, None, "Rural", None, None, "Urban"],
        ["Name", "Code", "Code", None, None, *["Persons", "Males", "Females"] * 3],
        [],
        [*[None] * 4, *range(1, 11)],
        [],
    ]
    return xlsx_bytes({"Sheet1": [*top, *rows]})


def under_subheadings():
    blocks = (
        [[name], *([f"{a}-{a + 4}", people(name[0], a, a + 5)] for a in GROUPS)]
        for name in ("Males", "Females")
    )
    return as_csv([["Age", "Number"], *(row for block in blocks for row in block)])


def merged_places():
    rows = [
        [
            place * (not age),
            f"{age}-{age + 4}",
            people("M", age, age + 5, size),
            people("F", age, age + 5, size),
        ]
        for size, place in enumerate(("Alby", "Brede"), start=1)
        for age in GROUPS
    ]
    return as_csv([["Parish", "Age", "Males", "Females"], *rows])


def sexes_over_ages():
    groups = [f"{age}-{age + 4}" for age in GROUPS]
    figures = [people(sex, age, age + 5) for sex in "MF" for age in GROUPS]
    gap = [""] * (len(groups) - 1)
    return as_csv([["Parish", "Males", *gap, "Females", *gap], ["", *groups * 2], ["Alby", *figures]])
