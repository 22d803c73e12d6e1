"""Planners' own files in, and timetables out."""
