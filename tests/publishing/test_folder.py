"""A site's folder, as it is left if publishing is killed at any step."""

import shutil

import pytest

from components.publishing import folder
from components.publishing.folder import FILES, HOME, SIGNATURE, site_folder


def publish(place, *names):
    with site_folder(place) as draft:
        for name in names:
            (draft / FILES / name).write_text(name)
        (draft / HOME).write_text(f"{SIGNATURE}\n{' '.join(names)}")


def files_wanted(place):
    return set((place / HOME).read_text().splitlines()[1].split())


def files_in(place):
    return {path.name for path in (place / FILES).iterdir()}


@pytest.mark.parametrize("has_earlier_site", [True, False])
def test_a_kill_leaves_a_whole_site_or_none_and_the_next_publishing_works(
    tmp_path, monkeypatch, has_earlier_site
):
    site, rename, left = tmp_path / "site", folder.rename, []

    def copying_around(source, target):
        left.append(shutil.copytree(site, tmp_path / f"killed-{len(left)}"))
        rename(source, target)
        left.append(shutil.copytree(site, tmp_path / f"killed-{len(left)}"))

    if has_earlier_site:
        publish(site, "same.js", "old.js")
    with monkeypatch.context() as patch:
        patch.setattr(folder, "rename", copying_around)
        publish(site, "same.js", "new.js")

    assert len(left) == 6 and files_in(site) == {"same.js", "new.js"}
    for place in left:
        if has_earlier_site or (place / HOME).exists():
            assert files_wanted(place) <= files_in(place)
        publish(place, "next.js")
        assert files_in(place) == {"next.js"} and {path.name for path in place.iterdir()} == {HOME, FILES}
