"""Test functions that instructors write as formulas."""
