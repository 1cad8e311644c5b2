"""The ``revopt`` optimization stage. Qiskit loads this module on every ``transpile``."""

from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin


class OptimizationStagePlugin(PassManagerStagePlugin):
    """Qiskit's own stage, with CX blocks re-synthesised on the device's graph."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager | None:
        from ..stages.routed import optimization_stage  # loads Numba

        level = 2 if optimization_level is None else optimization_level
        return optimization_stage(pass_manager_config, level)
