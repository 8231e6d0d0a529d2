"""How a flow is advanced, and when to stop."""
