"""Work on labelled recordings: manifests, accuracy, rejection, the cell study and their plots."""
