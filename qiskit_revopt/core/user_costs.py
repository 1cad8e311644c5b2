"""A user's function as a cost model."""

from collections.abc import Callable
from numbers import Integral
from uuid import uuid4

from .costs import CostModel
from .errors import InputError

PriceFunction = Callable[[int, int], int]
Cost = str | PriceFunction


class UserPrices:
    """Asks the function once for each price, and checks its answer."""

    def __init__(self, function: PriceFunction) -> None:
        self._function = function
        self._known: dict[tuple[int, int], int] = {}

    def __call__(self, controls: int, free: int) -> int:
        key = int(controls), int(free)
        if key not in self._known:
            self._known[key] = self._checked(*key)
        return self._known[key]

    def _checked(self, controls: int, free: int) -> int:
        call = f"cost(controls={controls}, free_lines={free})"
        try:
            price = self._function(controls, free)
        except Exception as error:
            raise InputError(f"{call} raised {error!r}; it must price every gate") from error
        least = int(controls > 1)  # the searches measure their steps in Toffoli gates
        if not isinstance(price, Integral) or int(price) < least:
            raise InputError(f"{call} must return an integer of at least {least}, not {price!r}")
        return int(price)


def user_model(function: PriceFunction) -> CostModel:
    """Return the model in which a Fredkin gate costs a Toffoli gate and two CNOTs.

    Caches know a model by its name, and a function may answer differently in a later call. So
    each model has a name of its own, of which users see the part before the ``#``.
    """
    prices = UserPrices(function)
    return CostModel(f"custom#{uuid4().hex}", prices, fredkin=2 * prices(1, 0))
