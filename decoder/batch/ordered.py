"""A map over any executor: in input order, in bounded memory, and set up once in each worker."""

import itertools
import threading
import uuid
from collections import OrderedDict, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from attrs import define, frozen

from decoder.batch.interrupts import interrupt_deferred
from decoder.batch.notices import LOGGER, Notice, notices_held_back

Item = TypeVar("Item")
Value = TypeVar("Value")

# Does the slow preparation, and gives the function to apply to each item.
Loader = Callable[[], Callable[[Item], Value]]

# A worker is never told that a map has ended, so it keeps the functions of the latest few.
_MAPS_KEPT = 4
_FUNCTIONS: OrderedDict[str, Callable[[Any], Any]] = OrderedDict()
_LOADING = threading.Lock()


class WorkerLostError(Exception):
    """An executor has given up on a task, because the workers that ran it died."""


@frozen
class _Reply(Generic[Value]):
    value: Value
    notices: list[Notice]


@define
class _Task(Generic[Item, Value]):
    item: Item
    answer: Future[_Reply[Value] | None] | None = None  # set only once it is done


class OrderedMap(Generic[Item, Value]):
    """Starts work at once, and gives the values when it is iterated.

    `if_lost` gives the value of an item that the executor has given up on.
    """

    def __init__(
        self,
        load: Loader[Item, Value],
        items: Iterable[Item],
        executor: Executor,
        max_pending: int,
        if_lost: Callable[[Item], Value],
    ) -> None:
        self._load = load
        self._items = iter(items)
        self._executor = executor
        self._max_pending = max_pending
        self._if_lost = if_lost
        self._key = uuid.uuid4().hex
        self._pending: deque[_Task[Item, Value]] = deque()
        self._submitted: dict[Future[_Reply[Value] | None], _Task[Item, Value]] = {}
        # Not `concurrent.futures.wait`, which Ctrl-C can stop while it holds the futures' locks.
        self._done: SimpleQueue[Future[_Reply[Value] | None]] = SimpleQueue()
        self._shown: set[Notice] = set()
        self._fill(load)

    def __iter__(self) -> Iterator[Value]:
        try:
            while self._pending:
                task = self._pending.popleft()
                yield self._value_of(task.item, self._answer_to(task))
                # The loader may be large, so from now on it goes only to workers that lack it.
                self._fill(load=None)
        finally:
            self._cancel_the_rest()
            _FUNCTIONS.pop(self._key, None)  # the workers may be threads of this process

    def _fill(self, load: Loader[Item, Value] | None) -> None:
        for item in itertools.islice(self._items, self._max_pending - len(self._pending)):
            task: _Task[Item, Value] = _Task(item)
            self._pending.append(task)
            self._submit(task, load)

    def _submit(self, task: _Task[Item, Value], load: Loader[Item, Value] | None) -> None:
        with interrupt_deferred():
            future = self._executor.submit(_apply, self._key, load, task.item)
            self._submitted[future] = task
            future.add_done_callback(self._done.put)

    def _cancel_the_rest(self) -> None:
        with interrupt_deferred():
            for future in self._submitted:
                future.cancel()

    def _answer_to(self, task: _Task[Item, Value]) -> Future[_Reply[Value] | None]:
        """Dask blames every task on a worker that dies, so each suspect is tried again alone."""
        answer = self._wait_for(task)
        if not _is_blamed_by_dask(answer.exception()):
            return answer
        for other in self._pending:
            self._wait_for(other)
        task.answer = None
        self._submit(task, self._load)
        return self._wait_for(task)

    def _wait_for(self, awaited: _Task[Item, Value]) -> Future[_Reply[Value] | None]:
        while awaited.answer is None:
            future = self._done.get()
            task = self._submitted.pop(future)
            if _asks_for_loader(future):
                self._submit(task, self._load)
            else:
                task.answer = future
        return awaited.answer

    def _value_of(self, item: Item, answer: Future[_Reply[Value] | None]) -> Value:
        if _is_loss(answer.exception()):
            return self._if_lost(item)
        reply = answer.result()
        assert reply is not None
        for notice in reply.notices:
            if notice not in self._shown:
                self._shown.add(notice)
                LOGGER.log(*notice)
        return reply.value


def _asks_for_loader(future: Future[_Reply[Value] | None]) -> bool:
    return future.exception() is None and future.result() is None


def _is_loss(error: BaseException | None) -> bool:
    return isinstance(error, WorkerLostError) or _is_blamed_by_dask(error)


def _is_blamed_by_dask(error: BaseException | None) -> bool:
    # Its error is known by name, because Dask need not be installed.
    return type(error).__name__ == "KilledWorker"


def _apply(key: str, load: Loader[Item, Value] | None, item: Item) -> _Reply[Value] | None:
    """Runs in a worker. None asks for the task again, with the loader."""
    with notices_held_back() as notices:
        with _LOADING:
            function = _FUNCTIONS.pop(key, None)
            if function is None:
                if load is None:
                    return None
                function = load()
            _FUNCTIONS[key] = function
            if len(_FUNCTIONS) > _MAPS_KEPT:
                _FUNCTIONS.popitem(last=False)
        return _Reply(function(item), notices)
