"""What a wrong answer shows of its cause."""
