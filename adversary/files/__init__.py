"""Instance files and exports: reading them as people save them, and writing them exactly."""
