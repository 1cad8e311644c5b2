"""The ``TemplateMatching`` and ``ExactTemplateMatching`` passes."""

from collections import Counter
from collections.abc import Iterable

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit

from ...core.network import Network
from ...core.options import checked_options
from ...core.user_costs import Cost
from ...search.context import Context
from ...search.logic.ncv import simplify_ncv
from ...search.logic.templates import apply_templates, apply_templates_exactly
from ..convert.template_circuits import checked_templates, numbered_templates
from .base import NetworkPass


class TemplateMatching(NetworkPass):
    """Replace runs of Toffoli gates with cheaper ones, by classes of small identities.

    The method of Maslov, Dueck and Miller. It looks a bounded way back from each gate, so its
    time is linear in the size of the circuit.

    Args:
        templates: Identity circuits to use in place of the built-in classes. Each also matches
            under further controls. Equal gates always cancel.
        cost: What a replacement must lower. Ties go to fewer gates.
        effort: From 0 to 3: how far back to look, and how long to wander.
        negative_controls: Whether new gates may have negative controls.
        modified: Also take replacements of equal cost and size that have fewer controls and,
            from effort 2, wander among those that have not.

    Raises:
        InputError: If a template is not an identity.
    """

    _has_effort = True

    def __init__(
        self,
        templates: Iterable[QuantumCircuit] | None = None,
        *,
        cost: Cost = "cx",
        effort: int = 2,
        negative_controls: bool = True,
        modified: bool = True,
        seed: int = 0,
    ) -> None:
        super().__init__(
            checked_options(
                cost=cost, effort=effort, negative_controls=negative_controls, seed=seed
            )
        )
        self._library = None if templates is None else checked_templates(templates)
        self._modified = bool(modified)

    def _rewrite(self, network: Network, context: Context, *, is_body: bool) -> Network:
        result = apply_templates(network, context, self._library, modified=self._modified)
        if self._library is None and context.gate_set.has_roots:
            return min(result, simplify_ncv(result, context), key=context.cost)
        return result


class ExactTemplateMatching(NetworkPass):
    """Apply every template match that commuting gates can expose, however far apart they are.

    The method of Rahman, Dueck and Horton. The search has a large budget of work; the report
    in ``property_set["revopt"]`` has ``"exhaustive": False`` if that ran out. Its
    ``"applications"`` maps a template's index to how often it was applied, if it was, and
    ``"cancellations"`` counts the pairs of equal gates that were removed.

    Args:
        templates: Identity circuits, matched on any qubits. The default is
            ``generate_templates(3, 9)``. Equal gates always cancel.
        cost: What a replacement must lower. Ties go to fewer gates.

    Raises:
        InputError: If a template is not an identity.
    """

    # Each template's index among the user's, if that may differ from its place in the library.
    _indices: tuple[int, ...] = ()

    def __init__(
        self, templates: Iterable[QuantumCircuit] | None = None, *, cost: Cost = "cx"
    ) -> None:
        super().__init__(checked_options(cost=cost))
        self._library = None
        if templates is not None:
            numbered = numbered_templates(templates)
            self._library, self._indices = tuple(numbered), tuple(numbered.values())
        self._is_exhaustive, self._applications = True, Counter[int]()

    def _rewrite(self, network: Network, context: Context, *, is_body: bool) -> Network:
        result = apply_templates_exactly(network, context, self._library)
        self._is_exhaustive &= result.is_exhaustive
        if self._accepts(network, result.network, context):
            self._applications += result.applications
        return result.network

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        self._is_exhaustive, self._applications = True, Counter()
        result = super().run(dag)
        self.property_set["revopt"][type(self).__name__].update(
            exhaustive=self._is_exhaustive,
            cancellations=self._applications.pop(-1, 0),
            applications={
                self._indices[place] if self._indices else place: count
                for place, count in sorted(self._applications.items())
            },
        )
        return result
