"""Answers to set questions: the paper, the grid, a pergola and the wind codes."""
