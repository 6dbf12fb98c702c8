"""Where the tests find their data."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
CHECKS = FIXTURES / "checks"
OUTSIDE = ROOT.parent / "shared" / "outside"

needs_outside = pytest.mark.skipif(
    not OUTSIDE.exists(), reason="the third-party files in ../shared are absent"
)
