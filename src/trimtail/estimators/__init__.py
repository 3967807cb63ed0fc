"""Statistics of a ranked sample. Nothing here knows of files, pandas or Matplotlib."""
