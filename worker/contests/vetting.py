"""Tries a contest's rules on its baselines, and says what would make it a poor contest."""

from reference.contests.rules import Contest
from reference.text import Text, say
from worker.contests.heats import baseline_results

# Digits. A baseline with fewer is beaten by almost any step downhill.
WEAK = 0.5


def warnings_about(contest: Contest, seed: int) -> list[Text]:
    warnings = []
    for each in baseline_results(contest, seed):
        if each.digits == contest.digits:
            text = say(
                "The baseline {baseline} reaches every digit, so good entries will tie. "
                "Lower the budget, or ask for more digits.",
                baseline=each.task,
            )
            warnings.append(text)
        elif each.digits < WEAK:
            text = say(
                "The baseline {baseline} reaches only {digits} digits on average with this budget.",
                baseline=each.task,
                digits=each.digits,
            )
            warnings.append(text)
    return warnings
