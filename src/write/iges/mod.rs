//! IGES 5.3: curves (126), surfaces (128), and solids and shells (186, 514, 510, 508, 504, 502).
//!
//! Numbers have full precision. Curves and surfaces are split at their corners, since importers
//! want each to be smooth.

mod records;

use super::{Sink, WriteError};
use crate::brep::Shell;
use crate::inspect::plane_normal;
use crate::model::Model;
use crate::nurbs::{Curve, Direction, Net, Surface};
use records::{Directory, Record, Status};

pub(super) fn write(model: &Model, out: &mut Sink) -> Result<(), WriteError> {
    let mut directory = Directory::default();
    for part in model.curves.iter().flat_map(Curve::smooth_parts) {
        directory.add(126, 0, Status::Independent, curve(&part));
    }
    for whole in &model.surfaces {
        let cuts = Direction::BOTH.map(|direction| whole.creases(direction));
        let parts = if cuts.iter().all(Vec::is_empty) { Vec::new() } else { whole.cut(&cuts) };
        for part in parts.iter().chain(parts.is_empty().then_some(whole)) {
            directory.add(128, 0, Status::Independent, surface(part));
        }
    }
    for solid in &model.solids {
        let shells = shells(&solid.shell, true, &mut directory);
        // A cavity's faces already face into it, away from the material, as its shell must.
        let mut record = Record::new(186);
        record
            .integers([shells[0], 1, shells.len() - 1])
            .integers(shells[1..].iter().flat_map(|&shell| [shell, 1]));
        directory.add(186, 0, Status::Independent, record);
    }
    for shell in &model.shells {
        shells(shell, false, &mut directory);
    }
    directory.write(model, out)
}

fn is_rational(net: &Net) -> bool {
    net.weights.as_ref().is_some_and(|weights| weights.iter().any(|&weight| weight != weights[0]))
}

fn curve(curve: &Curve) -> Record {
    let (points, normal) =
        (curve.control_points(), plane_normal(curve.control_points(), &curve.bounds()));
    let mut record = Record::new(126);
    record.integers([points.len() - 1, curve.degree()]);
    record.integers(
        [normal.is_some(), curve.is_closed(), !is_rational(&curve.net), false].map(usize::from),
    );
    record.reals(curve.knots().len(), |at| curve.knots()[at]);
    record.reals(points.len(), |at| curve.net.weight(at));
    record.reals(3 * points.len(), |at| points[at / 3][at % 3]);
    record.reals(2, |end| curve.domain()[end]).reals(3, |axis| normal.unwrap_or_default()[axis]);
    record
}

fn surface(surface: &Surface) -> Record {
    let ([rows, columns], [u_closed, v_closed]) = (surface.size(), surface.is_closed());
    let mut record = Record::new(128);
    record.integers([rows - 1, columns - 1]).integers(surface.degree());
    record
        .integers([u_closed, v_closed, !is_rational(&surface.net), false, false].map(usize::from));
    for knots in surface.knots() {
        record.reals(knots.len(), |at| knots[at]);
    }
    // IGES runs through u first.
    let place = |at: usize| at % rows * columns + at / rows;
    record.reals(rows * columns, |at| surface.net.weight(place(at)));
    record.reals(3 * rows * columns, |at| surface.control_points()[place(at / 3)][at % 3]);
    record.reals(4, |at| surface.domain()[at / 2][at % 2]);
    record
}

/// Adds each connected part of a shell, and returns their pointers.
fn shells(shell: &Shell, closed: bool, directory: &mut Directory) -> Vec<usize> {
    let mut list = Record::new(502);
    list.integers([shell.vertices.len()])
        .reals(3 * shell.vertices.len(), |at| shell.vertices[at / 3][at % 3]);
    let vertices = directory.add(502, 1, Status::Dependent, list);
    let mut list = Record::new(504);
    list.integers([shell.edges.len()]);
    for edge in &shell.edges {
        let geometry = directory.add(126, 0, Status::Dependent, curve(&edge.curve));
        list.integers([geometry, vertices, edge.ends[0] + 1, vertices, edge.ends[1] + 1]);
    }
    let edges = directory.add(504, 1, Status::Dependent, list);

    let mut faces = Vec::new();
    for face in &shell.faces {
        // IGES bounds a face as seen along its surface's normal; the shell then says which side is out.
        let mut upright = face.clone();
        if face.flipped {
            upright.flip();
        }
        let mut record = Record::new(510);
        record.integers([
            directory.add(128, 0, Status::Dependent, surface(&face.surface)),
            face.loops.len(),
            1,
        ]);
        for coedges in &upright.loops {
            let mut outline = Record::new(508);
            outline.integers([coedges.len()]);
            outline.integers(
                coedges.iter().flat_map(|coedge| {
                    [0, edges, coedge.edge + 1, usize::from(!coedge.reversed), 0]
                }),
            );
            record.integers([directory.add(508, 1, Status::Dependent, outline)]);
        }
        faces.push([directory.add(510, 1, Status::Dependent, record), usize::from(!face.flipped)]);
    }
    let (form, status) = if closed { (1, Status::Dependent) } else { (2, Status::Independent) };
    let part = |own: Vec<usize>| {
        let mut record = Record::new(514);
        record.integers([own.len()]).integers(own.iter().flat_map(|&face| faces[face]));
        directory.add(514, form, status, record)
    };
    shell.components().into_iter().map(part).collect()
}
