"""The words, the tables and the figures of an emitter test's report."""
