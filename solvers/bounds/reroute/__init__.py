"""The paper's LP for Reroute, and this project's exact bound."""
