"""Connecting to a cluster."""

import pytest

import fisherzeros as fz


@pytest.mark.parametrize("address", ["tcp://localhost:no-port", "localhost", "post://localhost:1"])
def test_a_malformed_address_is_refused_before_a_client_is_made(address, monkeypatch):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: pytest.fail("a client was made"))
    with pytest.raises(fz.InputError, match="no Dask scheduler"), fz.connect(address):
        pass
