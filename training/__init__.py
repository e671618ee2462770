"""All that writes numbers which ship. Run each as `python -m training.NAME`."""
