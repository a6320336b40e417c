"""The mathematics: methods, problem families, rate estimation and the task catalogue."""

import optgrade_compat

optgrade_compat.install()
