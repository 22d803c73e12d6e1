"""A request as spreadsheet tables, in both directions."""
