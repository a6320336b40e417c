"""The mathematics: methods, problem families, rate estimation and the task catalogue."""
