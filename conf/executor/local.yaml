# The calling process, for a debugger or a profiler.
kind: local
