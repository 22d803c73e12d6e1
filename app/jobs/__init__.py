"""Solving in the background, through DBOS."""
