"""What a grading worker does: intake, sandbox, oracle, checks and the report."""
