"""Times for a search to follow: the cheapest path of one group through the others, by dynamic programming."""
