"""Constraint solving on integers. It knows nothing of trains, HTTP or SQL."""
