"""From a file's bytes to a typed table. It knows no maintenance: a schema and the vocabulary say what to look for."""
