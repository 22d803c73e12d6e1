"""From a first solution to the best one, and a bound on how much better any could be."""
