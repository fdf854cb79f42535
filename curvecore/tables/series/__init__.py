"""All the series of a table. Read `taking` first; the others each answer one of its questions."""
