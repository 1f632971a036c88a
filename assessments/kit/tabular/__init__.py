"""The one table reader and writer. Every file format builds on these, so each kind of fault is mended once."""
