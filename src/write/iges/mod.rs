//! IGES 5.3: curves (126), surfaces (128), and solids either as such (186) or as their faces (144).
//!
//! Numbers have full precision. Curves and surfaces are split at their corners, since importers
//! want each to be smooth.

mod records;
mod splines;
mod topology;

use super::{Sink, WriteError, cad};
use crate::model::{Model, Part, Shape};
use crate::nurbs::{Curve, Direction};
use records::{Directory, Record, Status};
use splines::{curve, surface};

/// How IGES holds solids and sewn shells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Iges {
    /// With their shared edges, as entity 186.
    #[default]
    Solid,
    /// As loose trimmed surfaces (entity 144), for importers that do not read entity 186.
    Faces,
}

pub(super) fn write(
    model: &Model,
    parts: &[Part],
    form: Iges,
    out: &mut Sink,
) -> Result<(), WriteError> {
    let mut directory = Directory::default();
    for part in model.curves.iter().flat_map(Curve::smooth_parts) {
        directory.add(126, 0, Status::Independent, curve(&part));
    }
    // Loose surfaces stay bare even if they share sides: every importer reads those.
    for whole in &model.surfaces {
        let cuts = Direction::BOTH.map(|direction| whole.creases(direction));
        let parts = if cuts.iter().all(Vec::is_empty) { Vec::new() } else { whole.cut(&cuts) };
        for part in parts.iter().chain(parts.is_empty().then_some(whole)) {
            directory.add(128, 0, Status::Independent, surface(part));
        }
    }
    for shell in &model.shells {
        match form {
            Iges::Solid => drop(topology::shells(shell, false, &model.name, &mut directory)),
            Iges::Faces => topology::faces(shell, &model.name, &mut directory),
        }
    }
    for Part { name, shape } in parts {
        let Shape::Body(solid) = shape else { continue };
        if form == Iges::Faces {
            topology::faces(solid.shell(), name, &mut directory);
            continue;
        }
        let shells = topology::shells(solid.shell(), true, name, &mut directory);
        // A cavity's faces already face into it, away from the material, as its shell must.
        let mut record = Record::new(186);
        record
            .integers([shells[0], 1, shells.len() - 1])
            .integers(shells[1..].iter().flat_map(|&shell| [shell, 1]));
        directory.add_named(186, 0, name, record);
    }
    directory.write(model, cad::uncertainty(model, parts), out)
}
