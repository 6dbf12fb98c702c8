"""Many groups at once get what each gets alone."""

import pytest

from data.analysis.fetching import Partition
from data.analysis.in_bulk import populations_by
from data.analysis.own_children import estimate, estimates_for
from data.selection import Selection
from estimators.own_children.rates import Fertilities
from estimators.own_children.variants import VARIANTS

SIMULATED = "england-wales-simulated"


@pytest.mark.parametrize(
    ("names", "settings"),
    [
        (["area"], {"year": 1801, "smooth_men": True}),
        (["social_class", "area"], {"year": 1845}),
        (["social_class", "place_type"], {"dataset": SIMULATED}),
        (["place_type", "area"], {"dataset": SIMULATED, "mortality": "census", "single_year_totals": True}),
    ],
)
def test_every_variant_gives_each_group_the_figures_and_words_of_its_own_page(bundled, names, settings):
    whole = estimate(bundled, Selection(**settings))
    stated = [labels for labels in Partition(whole.chosen, tuple(names)).labels if all(labels)]
    parts = stated[:: len(stated) // 6]
    (batch,) = populations_by(whole, names, parts)
    for name, variant in VARIANTS.items():
        together = Fertilities(batch, variant)
        for at, labels in enumerate(parts):
            alone = estimates_for(bundled, whole.chosen.but(**dict(zip(names, labels, strict=True))))[name]
            ours = together[at]
            assert (ours.obstacle, ours.warnings) == (alone.obstacle, alone.warnings)
            assert ours.five_year.notes == alone.five_year.notes
            assert ours.five_year.upper == pytest.approx(alone.five_year.upper, nan_ok=True)
            for total, own in zip(ours.totals.values(), alone.totals.values(), strict=True):
                assert (total.value, total.lower) == pytest.approx((own.value, own.lower), nan_ok=True)
                assert total.note == own.note
