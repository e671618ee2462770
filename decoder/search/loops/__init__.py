"""The searches that know no grammar. The best sentence is judged against them."""
