"""How generators and scenes show themselves in Jupyter."""

import base64
import tempfile
from pathlib import Path
from typing import Any

from fiddlehead.scene import Scene

WIDTH = 960  # the most pixels across, which keeps a notebook light; `save` gives the full size


def bundle(scene: Scene) -> dict[str, Any]:
    if not scene.duration:
        return {"image/png": base64.b64encode(_saved(scene, "png")).decode()}
    kind = "webm" if scene._transparent else "mp4"
    source = f"data:video/{kind};base64,{base64.b64encode(_saved(scene, kind)).decode()}"
    return {
        "text/html": f'<video controls autoplay muted loop playsinline style="max-width:100%" src="{source}"></video>'
    }


def _saved(scene: Scene, suffix: str) -> bytes:
    scale = min(1, WIDTH / max(scene.size))
    width, height = (max(2, 2 * round(side * scale / 2)) for side in scene.size)
    with tempfile.TemporaryDirectory() as folder:
        return scene.save(Path(folder, f"scene.{suffix}"), size=(width, height), quality="standard").read_bytes()
