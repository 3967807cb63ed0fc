# For conda users; not tested. The versions stand in pyproject.toml and constraints.txt.
name: trimtail
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[notebooks,test]
