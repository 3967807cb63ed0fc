"""Figures. They draw what they are given, and leave Matplotlib's global state alone."""
