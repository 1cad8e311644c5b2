# The module loads these names lazily; this file shows them to editors and type checkers.
from .transpiler.passes.helper_lines import HelperLineFactoring as HelperLineFactoring
from .transpiler.passes.linear import LinearResynthesis as LinearResynthesis
from .transpiler.passes.lowering import ToffoliLowering as ToffoliLowering
from .transpiler.passes.templates import ExactTemplateMatching as ExactTemplateMatching
from .transpiler.passes.templates import TemplateMatching as TemplateMatching
from .transpiler.passes.windows import WindowOptimization as WindowOptimization
