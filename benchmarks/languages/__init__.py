"""A head of many languages, on speech that it never heard."""
