"""Schedulers for axsim in Python: `serve` for a function, `Env` for reinforcement learning."""

from .env import Env
from .protocol import RU, Outcome, Plan, Setup, Snapshot, serve

__all__ = ["RU", "Env", "Outcome", "Plan", "Setup", "Snapshot", "serve"]
