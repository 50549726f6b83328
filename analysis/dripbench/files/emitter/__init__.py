"""The files of an emitter test."""
