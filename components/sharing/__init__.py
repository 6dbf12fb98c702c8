"""Taking a view away: citations, commands, spreadsheets and reports."""
