"""The loop between the flow and the structure."""
