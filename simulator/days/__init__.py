"""Where days come from: day files, spreadsheets and the generator."""
