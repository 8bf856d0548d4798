"""Tunes the duties and fractions of a fixed structure by Newton's method, at compiled speed."""
