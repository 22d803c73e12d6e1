"""Difference constraints on interval domains: the fast path."""
