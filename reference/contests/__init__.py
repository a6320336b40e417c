"""Any method under a budget of calls: the rules, the baselines and the accuracy reached."""
