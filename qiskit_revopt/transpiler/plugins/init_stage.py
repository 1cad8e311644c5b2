"""The ``revopt`` init stage: our pass, and then Qiskit's own init stage."""

from typing import Any

from qiskit.transpiler import PassManager
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin

from ..stock_stages import stock_init_stage


class InitStagePlugin(PassManagerStagePlugin):
    """Levels 1 to 3 set the effort; level 0 changes nothing."""

    def pass_manager(
        self, pass_manager_config: Any, optimization_level: int | None = None
    ) -> PassManager | None:
        level = 2 if optimization_level is None else optimization_level
        stock = stock_init_stage(pass_manager_config, level)
        if level == 0:
            return stock
        from ..passes.reversible_logic import ReversibleLogic

        ours = PassManager([ReversibleLogic(pass_manager_config, level)])
        return ours if stock is None else ours + stock
