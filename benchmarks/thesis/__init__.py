"""The experiments of the thesis's chapters 6 and 7."""
