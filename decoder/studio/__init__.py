"""The studio: a page for writing and trying a grammar, and the server behind it.

The page holds the draft of the grammar and the recording, and sends them with each request. The
server only reads and saves files itself. All work on a grammar is one of the `jobs/`, and runs in
a process that can be ended when the user cancels.
"""
