"""The `canopyfsi` command."""
