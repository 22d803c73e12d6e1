"""The compiled filters and searches. Each kernel takes a `Network` and leaves its answer there."""
