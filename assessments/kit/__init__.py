"""All that needs no Django: the Analysis interface, the table reader, report writers, names and limits."""
