//! What IGES and STEP have in common: the accuracy that they state, and the room that importers have.

use crate::brep::Shell;
use crate::data::{Bounds, Note, brief};
use crate::model::{Model, Part, Shape};

/// The distance within which an importer should take two points for one.
///
/// An importer that is told of more accuracy than its own searches have finds gaps everywhere, so
/// this is at least 1e-4 mm: ten times what Parasolid resolves. A tiny model keeps its details.
pub(super) fn uncertainty(model: &Model, parts: &[Part]) -> f64 {
    let bounds = model.bounds();
    let floor = (1e-4 / model.units.millimetres()).min(1e-5 * bounds.diagonal());
    let gaps = parts.iter().map(|part| match &part.shape {
        Shape::Surface(_) => 0.0,
        Shape::Shell(shell) => shell.gap,
        Shape::Body(solid) => solid.gap(),
    });
    // Two faces may be on opposite sides of their edge.
    gaps.fold(floor.max(Shell::gap_for(&bounds)), |most, gap| most.max(2.0 * gap))
        .max(f64::MIN_POSITIVE)
}

/// A warning if a solid leaves the box that Parasolid holds, 500 m each way from the origin.
pub(super) fn size_warning(model: &Model) -> Option<Note> {
    const REACH: f64 = 500.0;
    let bounds = Bounds::around(model.solids.iter().map(|solid| solid.shell().bounds()));
    let metres = model.units.millimetres() / 1000.0;
    let farthest = bounds.min.coords.amax().max(bounds.max.coords.amax()) * metres;
    let remedy = match bounds.size().max() * metres / (2.0 * REACH) {
        ..=1.0 => "`recenter` brings it inside".into(),
        excess => format!(
            "give `recenter` and `scale = {}`",
            brief(10.0_f64.powf(-excess.log10().ceil()))
        ),
    };
    (farthest > REACH).then(|| {
        Note::warning(format!(
            "the solid reaches {} m from the origin, and Parasolid (SolidWorks, NX, Onshape) holds only what is within 500 m; {remedy}",
            brief(farthest)
        ))
    })
}
