"""The last step of lowering: fewer T and CX gates in a network of CX and one-qubit gates."""

from ..core.network import Network
from ..core.options import Options
from ..lowering.phase_folding import fold_phases
from ..rewriting.cancellation import cancel_gates


def polish(network: Network, options: Options) -> Network:
    """Return an equivalent network that is no worse in CX or in T, whichever is the cost."""
    folded = fold_phases(fold_phases(network), cliffords=True)
    return cancel_gates(folded, negative_controls=False)
