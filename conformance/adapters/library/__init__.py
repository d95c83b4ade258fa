"""A shared library (.so, .dll, .dylib), called in a child process."""
