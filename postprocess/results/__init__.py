"""The stored formats, each with its reader beside its writer."""
