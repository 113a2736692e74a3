"""Case files: their variants, the files that they refer to, and the values that a sweep can vary."""
