//! Fits an airfoil, goes on modelling with truck's own builder, and writes the result.
//!
//! Run it with `cargo run --example model_with_truck -- rib.step rib.stl`.

use loftsman::truck::{self, modeling::*};
use loftsman::{Model, fit, inspect, read, write};
use std::f64::consts::TAU;

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let airfoil = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/naca2412.dat");
    let points = read::points(airfoil, &read::Options::default())?.data;
    let points = points.transformed([120.0; 3].into(), [0.0; 3].into())?;
    let outline = truck::wire(&fit::curve(&points, &fit::Options::default())?.shape)?;

    // From here on it is all truck: a hole for the spar, a face, and a sweep.
    let start = builder::vertex(Point3::new(40.0, 2.0, 0.0));
    let hole = builder::rsweep(&start, Point3::new(36.0, 2.0, 0.0), -Vector3::unit_z(), Rad(TAU));
    let face = builder::try_attach_plane(&[outline, hole])?;
    let rib = truck::from_solid(&builder::tsweep(&face, Vector3::unit_z() * 3.0))?;

    println!(
        "the rib has {} faces, and a volume of {:.1?} mm^3",
        rib.face_count(),
        inspect::solid(&rib).volume.unwrap_or_default()
    );
    write::save(&Model::from(rib), std::env::args_os().skip(1), &write::Options::default())?;
    Ok(())
}
