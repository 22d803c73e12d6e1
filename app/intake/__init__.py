"""Validating what clients send, before any of it is stored."""
