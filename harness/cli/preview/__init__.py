"""What `canopyfsi check` says and draws."""
