//! Fits a body, drills a hole through it with truck's Booleans, and writes it for CAD and printing.
//!
//! Run it with `cargo run --example model_with_truck -- tile.step tile.stl`.

use loftsman::model::Closing;
use loftsman::truck::{self, modeling::*};
use loftsman::{Grid, Model, fit, inspect, write};

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let steps = [0.0, 10.0, 20.0, 30.0, 40.0];
    let heights = [
        [8.0, 9.0, 10.0, 9.0, 7.0],
        [9.0, 12.0, 14.0, 11.0, 8.0],
        [10.0, 14.0, 16.0, 13.0, 9.0],
        [8.0, 11.0, 13.0, 12.0, 10.0],
        [6.0, 8.0, 9.0, 10.0, 11.0],
    ];
    let grid = Grid::from_heights(&steps, &steps, heights.as_flattened())?;
    let hill = fit::surface(&grid, &fit::Options::default())?.shape;
    let tile = truck::solid(&loftsman::Solid::new(hill, Closing::Base(0.0), None)?)?;

    // From here on it is all truck: a circle, a rod, and what is in the tile but not in the rod.
    let start = builder::vertex(Point3::new(23.0, 19.0, -5.0));
    let circle =
        builder::rsweep(&start, Point3::new(17.0, 19.0, -5.0), Vector3::unit_z(), Rad(7.0));
    let mut rod = builder::tsweep(&builder::try_attach_plane(&[circle])?, Vector3::unit_z() * 30.0);
    rod.not();
    let drilled = truck_shapeops::and(&tile, &rod, 0.1).ok_or("truck could not drill the hole")?;

    let drilled = truck::from_solid(&drilled)?;
    println!(
        "the drilled tile has {} faces, and a volume of {:.3} mm^3",
        drilled.face_count(),
        inspect::solid(&drilled).volume.unwrap_or_default()
    );
    write::save(&Model::from(drilled), std::env::args_os().skip(1), &write::Options::default())?;
    Ok(())
}
