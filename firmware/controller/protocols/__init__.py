"""Tell lines from frames in the bytes of a link."""
