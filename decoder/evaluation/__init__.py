"""Work on labelled recordings: accuracy, rejection, the cell study and their plots."""
