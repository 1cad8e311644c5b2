"""Hand a circuit that the init stage has routed on to Qiskit's later stages.

Such a circuit is still on the user's qubits, but its gates fit the device, so Qiskit's layout stage
finds a layout that needs no SWAP. A plugin cannot set that layout: ``generate_pass_manager`` can.
"""

from typing import Any, NamedTuple

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import (
    AnalysisPass,
    CouplingMap,
    Layout,
    PassManager,
    StagedPassManager,
    TranspileLayout,
)
from qiskit.transpiler.passes import ApplyLayout, EnlargeWithAncilla, FullAncillaAllocation

PLACEMENT_KEY = "revopt_placement"
SETS_LAYOUT_KEY = "revopt_sets_layout"
_ERRORS_KEY = "vf2_avg_error_map"
_INPUT_WIDTH_KEY = "revopt_input_qubits"


class Placement(NamedTuple):
    """The device's qubit for each of a circuit's, and the qubit on which each one's value ends.

    Attributes:
        errors: The ``ErrorMap`` for Qiskit's searches for a layout, if there are calibrations.
    """

    qubits: tuple[int, ...]
    ends: tuple[int, ...]
    device_width: int
    errors: Any


def note_placement(properties: Any, dag: DAGCircuit, placement: Placement) -> None:
    """Record the final permutation as Qiskit's ``ElidePermutations`` does."""
    properties[PLACEMENT_KEY], qubits = placement, dag.qubits
    if properties[_ERRORS_KEY] is None:
        properties[_ERRORS_KEY] = placement.errors
    ends, earlier = list(placement.ends), properties["virtual_permutation_layout"]
    starts = earlier.get_virtual_bits() if earlier else {}
    if ends != sorted(ends) or earlier:
        properties["virtual_permutation_layout"] = Layout(
            {qubits[end]: starts.get(qubits[line], line) for line, end in enumerate(ends)}
        )
    # Qiskit reads that for the input's qubits only, so helpers count as inputs for now.
    width = properties["num_input_qubits"]
    if width is not None and any(end >= width for end in ends[:width]):
        properties[_INPUT_WIDTH_KEY], properties["num_input_qubits"] = width, len(ends)


class RestoreInputWidth(AnalysisPass):
    """Once there is a layout, the permutation joins it, and helpers are no longer inputs."""

    def run(self, dag: DAGCircuit) -> None:
        properties = self.property_set
        if (width := properties[_INPUT_WIDTH_KEY]) is not None:
            TranspileLayout.from_property_set(dag, properties).write_into_property_set(properties)
            properties["num_input_qubits"], properties[_INPUT_WIDTH_KEY] = width, None


def is_placed(properties: Any) -> bool:
    return properties[PLACEMENT_KEY] is not None


def _is_not_placed(properties: Any) -> bool:
    return not is_placed(properties)


def unless_placed(stage: PassManager | None) -> PassManager:
    tasks = [] if stage is None else [stage.to_flow_controller()]
    return PassManager([ConditionalController(tasks, condition=_is_not_placed)])


def use_our_layouts(manager: StagedPassManager) -> None:
    """Make ``manager`` apply the layout that a circuit was routed for, with no search."""
    manager.init = PassManager([_Note({SETS_LAYOUT_KEY: True})]) + (manager.init or PassManager())
    ours = [_CheckPlacement(), ConditionalController(_applying(), condition=is_placed)]
    manager.layout = PassManager(ours) + unless_placed(manager.layout)


def after_placement(
    stock: StagedPassManager, placement: Placement, sets_layout: bool
) -> PassManager:
    """Return the stages that a routed circuit still meets."""
    layout = PassManager(_applying()) if sets_layout else stock.layout
    stages = [layout, stock.routing, stock.translation, stock.optimization]
    first = PassManager([_Note({PLACEMENT_KEY: placement, _ERRORS_KEY: placement.errors})])
    return sum((stage for stage in stages if stage is not None), first)


def _applying() -> list[Any]:
    return [_SetPlacement(), EnlargeWithAncilla(), ApplyLayout()]


class _Note(AnalysisPass):
    def __init__(self, properties: dict[str, Any]) -> None:
        super().__init__()
        self._properties = properties

    def run(self, dag: DAGCircuit) -> None:
        self.property_set.update(self._properties)


class _CheckPlacement(AnalysisPass):
    """A pass of the user's may have added qubits since."""

    def run(self, dag: DAGCircuit) -> None:
        placement = self.property_set[PLACEMENT_KEY]
        if placement is not None and len(placement.qubits) != dag.num_qubits():
            self.property_set[PLACEMENT_KEY] = None


class _SetPlacement(AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        placement = self.property_set[PLACEMENT_KEY]
        layout = Layout(dict(zip(dag.qubits, placement.qubits, strict=True)))
        for register in dag.qregs.values():
            layout.add_register(register)
        self.property_set["layout"] = layout
        allocation = FullAncillaAllocation(CouplingMap.from_line(placement.device_width))
        allocation.property_set = self.property_set
        allocation.run(dag)
