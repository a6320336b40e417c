"""What a grading worker does: intake, sandbox, oracle, checks and the report."""

import optgrade_compat

optgrade_compat.install()
