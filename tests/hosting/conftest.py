import pytest

from components.shell import dashboard


@pytest.fixture
def drawn(monkeypatch):
    """The addresses that were drawn, and not found in the cache."""
    addresses, draw = [], dashboard.page_json

    def recording(library, address):
        addresses.append(address)
        return draw(library, address)

    monkeypatch.setattr(dashboard, "page_json", recording)
    return addresses
