"""Checks of the subgradient method, the proximal gradient methods and Frank–Wolfe."""
