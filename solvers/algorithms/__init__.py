"""The built-in online algorithms, one file each."""
