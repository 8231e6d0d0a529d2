"""`report.html`, and a result's display in Jupyter. The prose is in `templates/`."""
