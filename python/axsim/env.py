"""A run as an environment in Gymnasium's shape, without needing Gymnasium."""

from __future__ import annotations

import contextlib
import subprocess
import tempfile
from typing import Any, Callable, Iterator, Mapping

from .protocol import Connection, Plan, Snapshot


def delivered_megabits(snapshot: Snapshot) -> float:
    """The default reward: what the last plan got acknowledged."""
    return 8e-6 * sum(outcome.bytes for outcome in snapshot.last)


class Env:
    """An observation is a Snapshot, an action a Plan, and an episode one run, warm-up included."""

    def __init__(
        self,
        scenario: str = "conference-room",
        settings: Mapping[str, object] | None = None,
        *,
        uses_channel: bool = True,
        reward: Callable[[Snapshot], float] = delivered_megabits,
        executable: str = "axsim",
    ) -> None:
        self._command = [executable, "run", "--quiet", "--external=-"]
        self._command += [f"--set={key}={value}" for key, value in (settings or {}).items()]
        self._scenario, self._uses_channel, self._reward = scenario, uses_channel, reward
        self._seed = 0
        self._episode = contextlib.ExitStack()
        self._observation: Snapshot | None = None

    def reset(
        self, *, seed: int | None = None, options: Mapping[str, object] | None = None
    ) -> tuple[Snapshot, dict[str, Any]]:
        """Starts a run, by default with the next seed. `options` are further settings for this run."""
        self.close()
        self._seed = self._seed + 1 if seed is None else seed
        command = self._command + [f"--set={key}={value}" for key, value in (options or {}).items()]
        self._errors = self._episode.enter_context(tempfile.TemporaryFile())
        self._process = subprocess.Popen(
            [*command, f"--seed={self._seed}", "--", self._scenario],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
        )
        self._episode.enter_context(self._process)
        self._episode.callback(self._process.kill)
        assert self._process.stdout and self._process.stdin
        with self._explained():
            self._connection = Connection(self._process.stdout, self._process.stdin, self._uses_channel)
            self._observation = self._connection.next()
        if self._observation is None:
            self.close()
            raise RuntimeError("the scenario has no downlink opportunity")
        return self._observation, {}

    def step(self, action: Plan) -> tuple[Snapshot, float, bool, bool, dict[str, Any]]:
        """Returns observation, reward, terminated, truncated and info. The last info has the summary."""
        observation = self._observation
        if observation is None:
            raise RuntimeError("call reset first")
        with self._explained():
            self._connection.answer(action)
            self._observation = self._connection.next()
        if self._observation is None:
            self.close()
            return observation, 0.0, False, True, {"summary": self._connection.summary}
        return self._observation, self._reward(self._observation), False, False, {}

    def close(self) -> None:
        self._observation = None
        with contextlib.suppress(BrokenPipeError):
            self._episode.close()

    def __enter__(self) -> Env:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Turns a broken connection into the error that axsim gave."""
        try:
            yield
        except (EOFError, BrokenPipeError) as cause:
            self._process.wait()
            self._errors.seek(0)
            message = self._errors.read().decode(errors="replace").strip()
            self.close()
            raise RuntimeError(message) from cause
