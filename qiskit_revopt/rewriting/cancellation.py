"""Cancel and merge gates across everything that they commute with."""

from ..core.network import Network


def cancel_gates(network: Network, *, negative_controls: bool = True) -> Network:
    return network
