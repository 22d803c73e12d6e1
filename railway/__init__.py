"""Railway requests, their rules and their timetables."""
