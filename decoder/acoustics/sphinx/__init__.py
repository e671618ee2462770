"""CMU Sphinx models: their files, their front end, and the model made of the two."""
