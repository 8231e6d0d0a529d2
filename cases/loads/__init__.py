"""Loads that a case gives, in place of a flow run."""
