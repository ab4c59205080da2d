"""Prints the volumes of the solids in a STEP file, or fails if arris finds fault with one."""

import json
import sys
from pathlib import Path

import arris

model, volumes = arris.Model(), []
for solid in model.read_step(Path(sys.argv[1]).read_text(), heal=False).solids:
    assert solid.body is not None, str(solid.refusal)
    report = model.check(solid.body)
    assert report.ok, [str(violation) for violation in report.violations]
    volumes.append(model.mass_properties(solid.body).volume)
print(json.dumps(volumes))
