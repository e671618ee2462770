"""Print the packages that the integrations of `live.py` need, as Home Assistant pins them."""

import json
from pathlib import Path

import homeassistant

INTEGRATIONS = ["homeassistant", "http", "websocket_api", "config", "wyoming", "automation"]
ONLY_IMPORTED = ["media_player", "camera", "stream", "file_upload", "hassio"]

if __name__ == "__main__":
    components = Path(homeassistant.__file__).parent / "components"
    names = [*INTEGRATIONS, *ONLY_IMPORTED]
    for name in names:
        manifest = json.loads((components / name / "manifest.json").read_text())
        names += [each for each in manifest.get("dependencies", []) if each not in names]
        for requirement in manifest.get("requirements", []):
            print(requirement)
