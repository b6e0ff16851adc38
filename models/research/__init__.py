"""The Python side of the research methods: `fit` trains them, `studies` puts them to the test."""
