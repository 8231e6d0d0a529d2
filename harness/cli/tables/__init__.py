"""The tables that close each command."""
