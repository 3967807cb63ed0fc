"""Record params.yaml as the project's own settings, under which a false sentence stops a notebook."""

import json

from ruamel.yaml import YAML

from trimtail.project.recorded_settings import RECORD, fingerprint
from trimtail.project.settings import project_root

sections = YAML(typ="safe", pure=True).load(project_root() / "params.yaml")
record = {name: fingerprint(section) for name, section in sections.items() if name != "workers"}
RECORD.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8", newline="\n")
