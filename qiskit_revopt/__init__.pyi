# The module loads these names lazily; this file shows them to editors and type checkers.
from .api.costs import circuit_cost as circuit_cost
from .api.files import dump as dump
from .api.files import load as load
from .api.files import load_table as load_table
from .api.linear import synthesize_linear as synthesize_linear
from .api.optimization import optimize as optimize
from .api.pass_manager import generate_pass_manager as generate_pass_manager
from .api.synthesis import embed as embed
from .api.synthesis import synthesize as synthesize
from .api.templates import generate_templates as generate_templates
from .api.verification import check_equivalence as check_equivalence
from .api.verification import simulate as simulate
from .api.verification import truth_table as truth_table
from .core.errors import RevoptError as RevoptError
from .core.truth_table import TruthTable as TruthTable
from .transpiler.oracles import FunctionOracle as FunctionOracle
from .transpiler.oracles import PermutationOracle as PermutationOracle
