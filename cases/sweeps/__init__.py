"""Sweep files: which cases a sweep holds, and what each is called."""
