"""``Frame``: one call of a Python function, run on all inputs at once.

A test that depends on the inputs forks the branch. The branch that is furthest behind always runs
first, so all that reach an instruction wait there for each other, and go on as one. The end of a
loop's round is such a place too.
"""

from collections.abc import Callable
from types import FunctionType
from typing import TYPE_CHECKING, Any

from ...core.errors import LimitError
from ...core.gf2.graph import TRUE
from .branches import Branch, conjunction, merged
from .bytecode import Program
from .containers import MAX_OPEN_ROUNDS, exact_items
from .values import END, NULL, Cursor, Failure, Maybe, Mixed, UnsupportedError, unwrapped

if TYPE_CHECKING:
    from .tracer import Tracer

MAX_STEPS = 3_000_000
MAX_ROUNDS = 1 << 16

# Where branches wait: a position, and an order among those that wait there for different reasons.
_Place = tuple[int, int]
_NOWHERE = 1 << 62


class DeadEndError(Exception):
    """No input takes the running branch any further."""


class RefusalError(Exception):
    """The function cannot be built: ``error`` arises at ``place``, on the input ``witness``."""

    def __init__(self, error: Exception, place: str, witness: int | None) -> None:
        self.error, self.place, self.witness = error, place, witness


class _MixedError(Exception):
    """The operand at this depth of the stack has to be taken apart first."""


class Frame:
    """One call.

    Attributes:
        yielded: For a generator, its items. It runs to its end when it is called.
    """

    def __init__(
        self, tracer: "Tracer", function: FunctionType, program: Program, slots: list[Any]
    ) -> None:
        self.function, self.line = function, function.__code__.co_firstlineno
        self.yielded: list[Any] | None = None
        self._tracer, self._program, self._entry = tracer, program, tracer.guard
        self._branch: Branch | None = Branch(0, tracer.guard, slots, [])
        self._waiting: dict[_Place, list[Branch]] = {}
        self._stop = _NOWHERE
        self._returned: list[Branch] = []
        self._rounds: dict[int, tuple[int, int, int]] = {}

    def run(self) -> Any:
        """Return the function's value, and leave memory as the call does."""
        tracer, instructions = self._tracer, self._program.instructions
        while (branch := self._branch or self._resumed()) is not None:
            name, argument, self.line = instructions[branch.position]
            tracer.guard, tracer.steps = branch.guard, tracer.steps + 1
            if tracer.steps > MAX_STEPS:
                error = LimitError(f"the function runs for over {MAX_STEPS:,} steps")
                raise RefusalError(error, tracer.place(), None)
            branch.position += 1
            try:
                _ACTIONS[name](self, branch, argument)
            except _MixedError as mixed:
                self._take_apart(branch, mixed.args[0])
            except (RefusalError, RecursionError):
                raise
            except Exception as error:
                if not isinstance(error, DeadEndError):
                    tracer.guard = branch.guard
                    tracer.fail(TRUE, error)
                self._branch = None
            if self._branch is not None and self._branch.position >= self._stop:
                self._wait(self._branch, (self._branch.position, 0))
                self._branch = None
        tracer.guard = self._entry
        if not self._returned:
            raise DeadEndError
        last = merged(self._returned, tracer.logic, tracer.memory)
        tracer.memory.load(last.heap)
        return last.stack[0]

    def emit(self, guard: tuple[int, ...], value: Any) -> None:
        """Add an item to the generator's, for the inputs in ``guard``."""
        assert self.yielded is not None
        held = conjunction(self._tracer.logic, guard[len(self._entry) :])
        is_plain = held == TRUE and not isinstance(value, Failure)
        self.yielded.append(value if is_plain else Maybe(held, value))

    def _wait(self, branch: Branch, place: _Place) -> None:
        branch.heap = self._tracer.memory.save()
        self._waiting.setdefault(place, []).append(branch)
        self._stop = min(self._stop, place[0])

    def _resumed(self) -> Branch | None:
        tracer = self._tracer
        while self._waiting:
            branches = self._waiting.pop(place := min(self._waiting))
            if branches[0].position == place[0]:
                self._stop = min(self._waiting, default=(_NOWHERE,))[0]
                self._branch = merged(branches, tracer.logic, tracer.memory)
                tracer.memory.load(self._branch.heap)
                if not self._waiting and not self._returned:
                    self._branch.guard = self._entry
                return self._branch
            for branch in branches:  # all have ended the round, and start the next
                self._waiting.setdefault((branch.position, 0), []).append(branch)
        return None

    def _go(self, branch: Branch | None, target: int) -> None:
        """Send a branch that is not the running one to ``target``."""
        if branch is None:
            return
        is_backward, branch.position = target < branch.position, target
        if not is_backward:
            self._wait(branch, (target, 0))
        elif self._may_repeat(branch):
            head, end = self._program.loops[target]
            self._wait(branch, (end + 1, -head - 1))

    def _may_repeat(self, branch: Branch) -> bool:
        """A ``while`` loop ends once no input stays in it."""
        instructions, (head, end) = self._program.instructions, self._program.loops[branch.position]
        self._rounds = {at: each for at, each in self._rounds.items() if not head < at <= end}
        if instructions[head].name == "next":
            return True
        rounds, narrowings, depth = self._rounds.get(head, (0, 0, len(self._entry)))
        is_narrower = len(branch.guard) > depth
        self._rounds[head] = rounds + 1, narrowings + is_narrower, len(branch.guard)
        if rounds == MAX_ROUNDS or narrowings == MAX_OPEN_ROUNDS:
            construct = f"a `while` loop that some input keeps going for {rounds:,} rounds"
            line = min(each.line for each in instructions[head : end + 1])
            raise RefusalError(UnsupportedError(construct), self._tracer.place(line), None)
        return not is_narrower or self._tracer.is_possible(branch.guard)

    def _take_apart(self, branch: Branch, depth: int) -> None:
        mixed, self._branch = branch.stack[depth], None
        branch.position -= 1
        for held, value, _ in mixed.cases():
            if (part := branch.where(held)) is not None:
                for values in (part.slots, part.stack):
                    values[:] = [value if each is mixed else each for each in values]
                self._wait(part, (part.position, -_NOWHERE - 2 * self._tracer.steps - held % 2))

    def _operands(self, branch: Branch, count: int) -> list[Any]:
        start = len(branch.stack) - count
        operands = branch.stack[start:]
        for depth, value in enumerate(operands, -count):
            if isinstance(value, Mixed):
                raise _MixedError(depth)
            if isinstance(value, Failure):
                self._tracer.fail(TRUE, value.error, value.place)
                raise DeadEndError
        del branch.stack[start:]
        return operands

    def do_push(self, branch: Branch, value: Any) -> None:
        branch.stack.append(value)

    def do_pop(self, branch: Branch, count: int) -> None:
        del branch.stack[len(branch.stack) - count :]

    def do_copy(self, branch: Branch, depth: int) -> None:
        branch.stack.append(branch.stack[-depth])

    def do_swap(self, branch: Branch, depth: int) -> None:
        branch.stack[-1], branch.stack[-depth] = branch.stack[-depth], branch.stack[-1]

    def do_load(self, branch: Branch, slot: int) -> None:
        branch.stack.append(branch.slots[slot])

    def do_store(self, branch: Branch, slot: int) -> None:
        branch.slots[slot] = branch.stack.pop()

    def do_globals(self, branch: Branch, _: None) -> None:
        branch.stack.append(self.function.__globals__)

    def do_apply(self, branch: Branch, argument: tuple[Any, int]) -> None:
        branch.stack.append(self._tracer.call(argument[0], self._operands(branch, argument[1]), {}))

    def do_build(self, branch: Branch, argument: tuple[Any, int]) -> None:
        start = len(branch.stack) - argument[1]
        branch.stack[start:] = [self._tracer.build(argument[0], branch.stack[start:])]

    def do_call(self, branch: Branch, count: int) -> None:
        function, *values, names = (v for v in self._operands(branch, count + 1) if v is not NULL)
        split = len(values) - len(names)
        keywords = dict(zip(names, values[split:], strict=True))
        branch.stack.append(self._tracer.call(function, values[:split], keywords))

    def do_spread(self, branch: Branch, slots: int) -> None:
        function, values, *rest = (v for v in self._operands(branch, slots + 2) if v is not NULL)
        values = exact_items(self._tracer, values)
        branch.stack.append(self._tracer.call(function, values, dict(*rest)))

    def do_unpack(self, branch: Branch, counts: tuple[int, int | None]) -> None:
        items, (before, after) = exact_items(self._tracer, *self._operands(branch, 1)), counts
        if len(items) < before + (after or 0) or (after is None and len(items) > before):
            raise ValueError(f"cannot unpack {len(items)} values into {before + (after or 0)}")
        if after is not None:
            items[before : len(items) - after] = [items[before : len(items) - after]]
        branch.stack += reversed(items)

    def do_jump(self, branch: Branch, argument: tuple[int]) -> None:
        self._branch = None
        self._go(branch, argument[0])

    def do_branch(self, branch: Branch, argument: tuple[int, bool]) -> None:
        (test,), (target, outcome) = self._operands(branch, 1), argument
        jumps = self._tracer.truth(test) ^ (not outcome)
        taken, self._branch = branch.where(jumps), branch.where(jumps ^ 1)
        if taken is not None and self._branch is not None:
            taken.learn(test, outcome)
            self._branch.learn(test, not outcome)
        self._go(taken, target)

    def do_next(self, branch: Branch, argument: tuple[int, bool]) -> None:
        (source,), (target, keeps_slots) = self._operands(branch, 1), argument
        if isinstance(source, Cursor):
            item = next(iter(source.items[source.position : source.position + 1]), END)
            source = Cursor(source.items, source.position + 1)
        else:
            item = source.advance()
        if item is END:
            branch.stack += [None, None] * keeps_slots
            return self.do_jump(branch, (target,))
        branch.stack.append(source)
        held, value = unwrapped(item)
        if isinstance(value, Failure):
            self._tracer.fail(held, value.error, value.place)
            branch.position -= 1
            return None
        if held != TRUE:
            self._skip_round(branch.where(held ^ 1))
            self._branch = branch.where(held)
        if self._branch is not None:
            self._branch.stack.append(value)
        return None

    def _skip_round(self, branch: Branch | None) -> None:
        if branch is None:
            return
        branch.position -= 1
        head, end = self._program.loops.get(branch.position, (branch.position, branch.position))
        self._wait(branch, (end + 1, -head - 1))

    def do_yield(self, branch: Branch, _: None) -> None:
        self.emit(branch.guard, branch.stack.pop())

    def do_return(self, branch: Branch, _: None) -> None:
        heap, self._branch = self._tracer.memory.save(), None
        self._returned.append(Branch(0, branch.guard, [], branch.stack[-1:], heap))


_ACTIONS: dict[str, Callable[[Frame, Branch, Any], None]] = {
    name.removeprefix("do_"): action for name, action in vars(Frame).items() if name[:3] == "do_"
}
