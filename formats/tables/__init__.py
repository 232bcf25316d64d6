"""Tables: text and spreadsheets in, labelled rows out."""
