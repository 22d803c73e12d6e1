"""What is kept in the database, as plain functions on a connection."""
