"""What a sweep has left to run, what its runs share, and what they will cost."""
