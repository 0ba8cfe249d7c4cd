"""What is being previewed, and the files whose saving reloads it."""

import dataclasses
import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fiddlehead.batch.script_runner import ScriptRunner, is_script
from fiddlehead.errors import unknown
from fiddlehead.generator.generator import grows
from fiddlehead.identity import inputs
from fiddlehead.params.parameter import Parameter
from fiddlehead.preview import options
from fiddlehead.scene import script
from fiddlehead.scene.scene import Scene
from fiddlehead.scene.sketch import Sketch, assignments


@dataclasses.dataclass
class PreviewSource:
    name: str
    values: Sequence[str] = ()
    scene_name: str | None = None
    entry: str | None = None
    files: set[str] = dataclasses.field(default_factory=set)
    _options: dict[str, Parameter] = dataclasses.field(default_factory=dict)
    _held: dict[str, Any] = dataclasses.field(default_factory=dict)  # the values that the page has given to options

    def __post_init__(self) -> None:
        self._typed = assignments(self.values)

    @property
    def is_script(self) -> bool:
        return is_script(self.name)

    @functools.cached_property
    def _runner(self) -> ScriptRunner:
        return ScriptRunner(Path(self.name))

    def load(self) -> Scene:
        """Run the script and its helpers afresh, or make the generator's scene."""
        if self.is_script:
            return self._script()
        with inputs.watching(self.files):
            return self._sketch()

    def hold(self, name: str, value: Any) -> None:
        """Give an option a value for the loads to come; or with None, let it go."""
        if name not in self._options:
            raise unknown("option", name, self._options)
        if value is None:
            self._held = {key: each for key, each in self._held.items() if key != name}
        else:
            options.check(self._options[name], value, Path(self.name))
            self._held = self._held | {name: value}

    def controls(self) -> list[dict[str, Any]]:
        return options.describe(self._options, self._typed, self._held)

    def _script(self) -> Scene:
        read: set[str] = set()
        try:
            with inputs.watching(read):
                module = self._runner.run(self._typed | self._held)
            self._options = self._runner.options
        finally:
            # After a mistake the earlier controls stay, since moving one may be the cure.
            self._options = self._options | self._runner.options
            # This error takes the place of the script's own, which might quote the file.
            options.check_reads(self._held, self._options, read - self.files)
            self.files |= read
        self._runner.require(self._typed)
        return script.pick(module, self.scene_name)

    def _sketch(self) -> Scene:
        sketch = Sketch.of(self.name, self.entry)
        sketch.assign(self.values)
        sketch.settings["grow"] |= grows(sketch.kind) and not sketch.tweens
        return sketch.scene()
