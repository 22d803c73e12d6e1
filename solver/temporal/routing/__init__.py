"""Guides for groups that have a choice of route, such as the trains of a dispatching problem."""
