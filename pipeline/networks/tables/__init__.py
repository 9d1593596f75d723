"""Networks in rows and columns. They bear no signature, so they are told by their shape."""
