"""PDFs to hang on a wall. They are black on white, so that no meaning rests on colour."""
