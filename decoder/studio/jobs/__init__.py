"""The work that the page asks for.

A job takes a `Workbench` and the `Fields` of its request, and gives plain values for JSON. Every
request names the grammar, and has its text and the page's choice of model and threshold.
"""
