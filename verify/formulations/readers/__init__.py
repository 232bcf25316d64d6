"""Reading a model as plain data: one file a library or file format."""
