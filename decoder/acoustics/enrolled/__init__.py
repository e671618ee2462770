"""Words taught by recording them: the voice file, templates for the search, and matchers."""
