//! Curved lids, slivers, sewn patches, several bodies in a file, and the checks on stored solids.

mod common;

use common::meshes::*;
use common::*;
use loftsman::fit::{Options, Quadratic, Quartic};
use loftsman::model::{self, Closing, StoredError};
use loftsman::write::{self, Format, Iges};
use loftsman::{Curve, Grid, Model, Point, Solid, Surface, Units, Vector, inspect, mesh};
use serde_json::Value;
use std::f64::consts::{PI, TAU};
use std::io::{Cursor, Read};

/// Checks all that holds for every solid, and returns its volume.
#[track_caller]
fn volume(solid: &Solid) -> f64 {
    let (report, model) = (inspect::solid(solid), Model::from(solid.clone()));
    let (volume, size) = (report.volume.unwrap(), model.bounds().diagonal());
    assert!(solid.gap() <= 1e-6 * size, "a gap of {}", solid.gap());
    for share in [0.1, 1e-3] {
        let mesh = mesh::solid(solid, &mesh::Options::within(share * size)).unwrap();
        assert_eq!(open_edges(mesh.triangles()).len(), 0);
        assert!(
            (mesh.volume() - volume).abs() <= report.area.unwrap() * mesh.bound() + 1e-12 * volume
        );
    }
    let json = model.to_json();
    assert!(Model::from_json(&json).unwrap().to_json() == json);
    volume
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} is not {expected}");
}

fn capped(surface: Surface) -> Solid {
    Solid::new(surface, Closing::Cap, None).unwrap()
}

fn prism(outline: &Curve) -> Solid {
    capped(model::extrude(outline, Vector::z() * 20.0).unwrap())
}

/// A ring on the ellipse of half-axes 10 and 6, at heights that depend on its angle.
fn rim(count: usize, mut height: impl FnMut(f64) -> f64) -> Vec<Point> {
    let angles = spread([0.0, TAU], count + 1).into_iter().take(count);
    angles.map(|t| Point::new(10.0 * t.cos(), 6.0 * t.sin(), height(t))).collect()
}

fn stored(solid: &Solid) -> Value {
    serde_json::from_str(&solid.to_json()).unwrap()
}

fn text(model: &Model, format: Format, iges: Iges) -> (String, write::Written) {
    let (mut options, mut out) = (write::Options::default(), Vec::new());
    options.iges = iges;
    let written = write::to_writer(model, format, &options, &mut out).unwrap();
    if format != Format::ThreeMf {
        return (String::from_utf8(out).unwrap(), written);
    }
    let (mut package, mut xml) = (zip::ZipArchive::new(Cursor::new(out)).unwrap(), String::new());
    package.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut xml).unwrap();
    (xml, written)
}

/// The surfaces of the faces that have pcurves.
fn lids(solid: &Solid) -> Vec<Surface> {
    let file = stored(solid);
    let faces = file["solids"][0]["faces"].as_array().unwrap().iter();
    let trimmed = faces.filter(|face| face["loops"][0][0].get("pcurve").is_some());
    trimmed
        .map(|face| {
            serde_json::from_value(
                file["surfaces"][face["surface"].as_u64().unwrap() as usize].clone(),
            )
            .unwrap()
        })
        .collect()
}

#[test]
fn a_curved_lid_is_one_regular_face_that_holds_its_rim() {
    let outline = curve(&rim(48, |t| 2.0 * (2.0 * t).cos()), &closed(Options::default()));
    let solid = prism(&outline);
    assert_close(volume(&solid), 1200.0 * PI, 1e-5);
    let lids = lids(&solid);
    assert_eq!((solid.face_count(), lids.len()), (4, 2));
    let lower = lids.iter().find(|lid| lid.bounds().center().z < 10.0).unwrap();
    for point in outline.points_at(&spread(outline.domain(), 500)) {
        assert!(lower.closest_point(point).unwrap().distance <= solid.gap());
    }
    let [us, vs] = lower.domain().map(|range| spread(range, 30));
    for (u, v) in us.iter().flat_map(|&u| vs.iter().map(move |&v| (u, v))) {
        assert!(
            lower.derivative(u, v, [1, 0]).cross(&lower.derivative(u, v, [0, 1])).norm() >= 0.999
        );
    }
    // Between two lids that are alike, the middle is where symmetry puts it.
    let middle = lower.height_at(0.0, 0.0).unwrap();
    assert!(middle.abs() < 2.0, "the lid swings out to {middle}");
}

#[test]
fn a_trimmed_face_is_meshed_within_its_bound_both_ways() {
    let outline = curve(&rim(24, |t| 2.0 * (3.0 * t).sin()), &closed(Options::default()));
    let solid = prism(&outline);
    let lower = lids(&solid).into_iter().find(|lid| lid.bounds().center().z < 10.0).unwrap();
    let border = outline.points_at(&spread(outline.domain(), 150));
    let inside = border
        .iter()
        .flat_map(|at| [1.0, 0.99, 0.8, 0.3].map(|share| [at.x * share, at.y * share]));
    let on_lid: Vec<Point> =
        inside.map(|[x, y]| Point::new(x, y, lower.height_at(x, y).unwrap())).collect();
    for tolerance in [0.3, 0.02] {
        let mesh = mesh::solid(&solid, &mesh::Options::within(tolerance)).unwrap();
        assert!(mesh.bound() <= tolerance);
        assert!(farthest_from(&mesh, on_lid.clone()) <= mesh.bound());
        let of_lid = corners(&mesh).zip(mesh.normals()).filter(|(_, normals)| normals[0].z < -0.1);
        let middles: Vec<Point> =
            of_lid.map(|([a, b, c], _)| a + (b - a + (c - a)) / 3.0).collect();
        let distances =
            lower.closest_points(middles).unwrap().into_iter().map(|found| found.distance);
        let worst = distances.fold(0.0, f64::max);
        assert!(worst <= mesh.bound() && worst > tolerance / 50.0, "{worst}");
    }
    let refusal = mesh::solid(&solid, &mesh::Options::within(solid.gap())).unwrap_err();
    assert!(matches!(refusal, mesh::MeshError::BelowGap { .. }));
}

#[test]
fn a_rim_under_a_pitched_roof_gets_two_flat_lids() {
    let roof = circle([0.0; 2], 10.0, false);
    let points =
        roof.control_points().iter().map(|at| Point::new(at.x, at.y, -0.6 * at.x.abs())).collect();
    let roof = Curve::new(2, roof.knots().to_vec(), points)
        .unwrap()
        .with_weights(roof.weights().unwrap().to_vec())
        .unwrap();
    let solid = prism(&roof);
    assert_close(volume(&solid), 2000.0 * PI, 1e-9);
    assert_eq!((solid.face_count(), lids(&solid).len()), (6, 0));
}

#[test]
fn skew_polygons_get_lids_however_often_they_are_parted() {
    let mut random = fastrand::Rng::with_seed(31);
    for round in 0..24 {
        let count = 4 + round % 5;
        let corner = |k: usize| {
            let (angle, radius) =
                ((k as f64 + 0.6 * random.f64()) * TAU / count as f64, 5.0 + 5.0 * random.f64());
            Point::new(radius * angle.cos(), radius * angle.sin(), 6.0 * random.f64())
        };
        let mut corners: Vec<Point> = (0..count).map(corner).collect();
        corners.push(corners[0]);
        let shadow: f64 =
            corners.windows(2).map(|pair| pair[0].coords.cross(&pair[1].coords).z / 2.0).sum();
        let knots =
            [0].into_iter().chain(0..=count).chain([count]).map(|knot| knot as f64).collect();
        // The two lids may be parted differently.
        assert_close(volume(&prism(&Curve::new(1, knots, corners).unwrap())), 20.0 * shadow, 0.05);
    }
}

#[test]
fn a_lid_follows_a_tighter_tolerance() {
    let outline = curve(&rim(12, |t| (2.0 * t).cos()), &closed(Options::default()));
    let wall = model::extrude(&outline, Vector::z() * 20.0).unwrap();
    let within = |tolerance| Solid::new(wall.clone(), Closing::Cap, Some(tolerance)).unwrap();
    assert!(within(2e-6).gap() <= 2e-6 && within(2e-6).notes().is_empty());
}

#[test]
fn a_lid_on_a_rough_rim_grows_linearly_and_has_no_nearly_equal_knots() {
    let mut random = fastrand::Rng::with_seed(2);
    let [few, many] = [100, 400].map(|count| {
        let outline = curve(
            &rim(count, |t| (2.0 * t).cos() + 0.002 * random.f64()),
            &closed(Options::default()),
        );
        let solid = prism(&outline);
        assert_close(volume(&solid), 1200.0 * PI, 1e-4);
        let lids = lids(&solid);
        for knots in lids.iter().flat_map(Surface::knots) {
            assert!(knots.windows(2).all(|pair| pair[0] == pair[1] || pair[1] - pair[0] > 4e-4));
        }
        assert!(lids.iter().all(|lid| lid.size()[1] <= 131));
        lids.iter().map(|lid| lid.size()[0]).sum::<usize>()
    });
    assert!(many < 6 * few, "{few} and {many} rows of control points");
}

/// A straight wing of chord 100 and span 200, whose trailing edge opens by `opening(u)`.
fn wing(rows: usize, opening: impl Fn(f64) -> f64) -> Surface {
    let point = |u: f64, v: f64| {
        [100.0 * (1.0 - (PI * v).sin()), 10.0 * (TAU * v).sin() + opening(u) * (0.5 - v), 200.0 * u]
    };
    let mut options = Options::default();
    options.corners = Some(120.0);
    surface(&grid(rows, 31, point), &options)
}

#[test]
fn a_gap_below_what_cad_resolves_is_closed_and_told() {
    let (sharp, blunt) = (capped(wing(2, |_| 0.0)), capped(wing(2, |_| 0.5)));
    assert!(sharp.notes().is_empty() && blunt.notes().is_empty() && blunt.bound() == 0.0);
    let nearly = capped(wing(2, |_| 1e-3));
    assert!(nearly.notes()[0].to_string().starts_with("closed a gap of 0.001"));
    assert_close(nearly.bound(), 5e-4, 1e-6);
    assert_eq!(nearly.face_count(), sharp.face_count());
    assert_close(volume(&nearly), volume(&sharp), 1e-4);

    // Blunt at the root, and all but sharp at the tip.
    let tapered = capped(wing(2, |u| 0.5 * (1.0 - u) + 1e-4));
    let edges = stored(&tapered)["solids"][0]["edges"].as_array().unwrap().clone();
    let curves = edges
        .into_iter()
        .map(|edge| serde_json::from_value::<Curve>(edge["curve"].clone()).unwrap());
    assert!(
        curves.into_iter().all(|curve| curve.bounds().diagonal() > 0.4) && volume(&tapered) > 0.0
    );

    // In metres the same numbers are a millimetre.
    let mut model = Model::from(wing(2, |_| 1e-3));
    model.units = Units::M;
    assert!(model.close(Some(Closing::Cap), None).unwrap().is_empty());
}

#[test]
fn a_trailing_edge_may_turn_from_sharp_to_blunt_between_smooth_sections() {
    let base = wing(8, |_| 0.0);
    let ([rows, columns], sharp) = (base.size(), volume(&capped(base.clone())));
    for blunt_rows in [0..3, 4..6, 6..10] {
        let mut net: Vec<Vec<Point>> =
            base.control_points().chunks(columns).map(<[Point]>::to_vec).collect();
        for row in &mut net[blunt_rows.start..blunt_rows.end.min(rows)] {
            row[0].y += 0.5;
            row[columns - 1].y -= 0.5;
        }
        let solid =
            capped(Surface::new(base.degree(), base.knots().map(<[f64]>::to_vec), net).unwrap());
        assert!((sharp..1.001 * sharp).contains(&volume(&solid)));
    }
}

#[test]
fn the_cusp_of_a_curved_trailing_edge_is_no_crossing() {
    let base = wing(8, |_| 0.0);
    let (columns, mut random) = (base.size()[1], fastrand::Rng::with_seed(6));
    for _ in 0..20 {
        let mut net: Vec<Vec<Point>> =
            base.control_points().chunks(columns).map(<[Point]>::to_vec).collect();
        for (index, row) in net.iter_mut().enumerate() {
            let shift = Vector::new(20.0 * random.f64(), 20.0 * random.f64(), 0.0);
            let opening = if (3..8).contains(&index) { 0.0 } else { 0.01 + 0.1 * random.f64() };
            row.iter_mut()
                .for_each(|point| *point = Point::new(point.x, 0.2 * point.y, point.z) + shift);
            row[0].y += opening;
            row[columns - 1].y -= opening;
        }
        let solid =
            capped(Surface::new(base.degree(), base.knots().map(<[f64]>::to_vec), net).unwrap());
        assert_watertight(&mesh::solid(&solid, &Default::default()).unwrap());
    }
}

#[test]
fn sides_that_part_for_a_short_way_are_not_one_edge() {
    let tube =
        model::extrude(&curve(&rim(12, |_| 0.0), &closed(Options::default())), Vector::z() * 100.0)
            .unwrap();
    let tube = tube.with_knots_inserted(loftsman::nurbs::Direction::U, &[0.3, 0.31, 0.32]).unwrap();
    let columns = tube.size()[1];
    let mut net: Vec<Vec<Point>> =
        tube.control_points().chunks(columns).map(<[Point]>::to_vec).collect();
    net[2][0].y += 0.9;
    let slit = Surface::new(tube.degree(), tube.knots().map(<[f64]>::to_vec), net).unwrap();
    let solid = capped(slit.clone());
    let mesh = mesh::solid(&solid, &mesh::Options::within(0.02)).unwrap();
    assert!(
        volume(&solid) > 0.0
            && farthest_from(&mesh, slit.grid(&[0.305, 0.31], &spread(slit.domain()[1], 50)))
                <= mesh.bound()
    );
}

/// A patch of the unit ball, seen through a part of a face of the cube, at uneven steps.
fn ball_patch(face: usize, [from, to]: [usize; 2]) -> Grid {
    let step = |at: usize| [-1.0, -0.7, -0.5, -0.2, 0.0, 0.3, 0.45, 0.8, 1.0][at];
    let point = |i: usize, j: usize| {
        let mut at = Vector::zeros();
        let [a, b] = [1, 2].map(|k| (face + k) % 3);
        (at[face % 3], at[a], at[b]) = (if face < 3 { 1.0 } else { -1.0 }, step(i), step(j));
        Point::from(at.normalize())
    };
    Grid::new(to - from + 1, 9, (from..=to).flat_map(|i| (0..9).map(move |j| point(i, j)))).unwrap()
}

fn patches(grids: &[Grid], options: &Options) -> Model {
    let mut model = Model::default();
    model.surfaces = grids.iter().map(|grid| surface(grid, options)).collect();
    model
}

#[test]
fn patches_that_share_their_points_are_sewn_and_still_meet_them() {
    // One face is in two patches, whose corners lie inside their neighbours' sides.
    let mut grids: Vec<Grid> = (1..6).map(|face| ball_patch(face, [0, 8])).collect();
    grids.extend([ball_patch(0, [0, 3]), ball_patch(0, [3, 8])]);
    for options in
        [Options::default(), Options::new(Quadratic::default()), Options::new(Quartic::default())]
    {
        let mut model = patches(&grids, &options);
        let notes = model.close(None, None).unwrap();
        assert!(notes[0].to_string().starts_with("sewed 7 patches"), "{notes:?}");
        assert_eq!((model.solids.len(), model.surfaces.len()), (1, 0), "{notes:?}");
        assert_close(volume(&model.solids[0]), 4.0 * PI / 3.0, 0.01);
        for (patch, grid) in model.solids[0].recipe().unwrap().0.iter().zip(&grids) {
            let [us, vs] = patch.parameters();
            patch
                .grid(us, vs)
                .into_iter()
                .zip(grid.points())
                .for_each(|(found, &given)| assert_near(found, given, 1e-6));
        }
    }
}

#[test]
fn open_patches_are_one_sheet_or_get_a_lid() {
    let grids: Vec<Grid> = (0..5).map(|face| ball_patch(face, [0, 8])).collect();
    let mut sheet = patches(&grids, &Options::default());
    sheet.close(None, None).unwrap();
    assert_eq!(text(&sheet, Format::Step, Iges::Solid).0.matches("OPEN_SHELL").count(), 1);
    assert!(text(&sheet, Format::ThreeMf, Iges::Solid).0.contains(r#"type="surface""#));
    let mesh = sheet.mesh(&Default::default()).unwrap();
    assert!(
        open_edges(mesh.triangles()).iter().flatten().all(|&at| mesh.positions()[at].z < -0.57)
    );

    sheet.close(Some(Closing::Cap), None).unwrap();
    assert_eq!((sheet.solids.len(), sheet.solids[0].face_count()), (1, 6));
    assert!((3.6..4.19).contains(&volume(&sheet.solids[0])));

    let half =
        |shift: f64| grid(5, 6, |u, v| [v + shift, u, 2.0 + 0.2 * (3.0 * u).sin() * (v + shift)]);
    let mut tile = patches(&[half(0.0), half(1.0), half(5.0)], &Options::default());
    tile.close(Some(Closing::Base(0.0)), None).unwrap();
    assert_eq!(tile.solids.len(), 2);
    assert_close(volume(&tile.solids[0]), 4.0 + 0.4 * (1.0 - 3.0_f64.cos()) / 3.0, 1e-3);
}

fn two_bodies() -> Model {
    let saddle = prism(&curve(&rim(12, |t| (2.0 * t).cos()), &closed(Options::default())));
    let mut model = Model::from(prism(&circle([30.0, 0.0], 5.0, false)).named("pin"));
    model.solids.push(saddle);
    model
}

#[test]
fn several_bodies_keep_their_names_in_every_format() {
    let model = two_bodies();
    for (format, first, second) in [
        (Format::Step, "MANIFOLD_SOLID_BREP('pin'", "MANIFOLD_SOLID_BREP('loftsman 2'"),
        (Format::Iges, "406,1,3Hpin;", "406,1,10Hloftsman 2;"),
        (Format::ThreeMf, r#"type="model" name="pin""#, r#"type="model" name="loftsman 2""#),
        (Format::Obj, "o pin\n", "o loftsman_2\n"),
    ] {
        let text = text(&model, format, Iges::Solid).0;
        assert!(text.contains(first) && text.contains(second), "{format:?}");
    }
    assert_eq!(Model::from_json(&model.to_json()).unwrap().solids[0].name(), Some("pin"));
    assert_eq!(
        [&model.solids[0], &model.solids[1]].map(|solid| stored(solid)["version"].clone()),
        [1, 2]
    );
}

#[test]
fn importers_get_what_they_need() {
    let model = two_bodies();
    let statuses = |iges: Iges, entity: &str| {
        let text = text(&model, Format::Iges, iges).0;
        let entries = text.lines().filter(|line| &line[72..73] == "D").step_by(2);
        entries
            .filter(|line| line[..8].trim() == entity)
            .map(|line| line[64..72].to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(statuses(Iges::Solid, "504"), ["00010001"; 2]);
    assert_eq!(
        statuses(Iges::Solid, "126").iter().filter(|status| *status == "00010500").count(),
        12
    );
    assert_eq!([statuses(Iges::Faces, "144").len(), statuses(Iges::Faces, "186").len()], [8, 0]);
    let (step, written) = text(&model, Format::Step, Iges::Solid);
    assert_eq!(step.matches("=PCURVE(").count(), 4);
    assert!(step.contains("LENGTH_MEASURE(0.0001)") && written.notes.is_empty());

    for (centre, radius, remedy) in
        [(600.0, 5.0, "`recenter` brings"), (0.0, 2000.0, "`scale = 0.1`")]
    {
        let mut far = Model::from(prism(&circle([centre, 0.0], radius, false)));
        assert!(text(&far, Format::Step, Iges::Solid).1.notes.is_empty());
        far.units = Units::M;
        let warning = text(&far, Format::Iges, Iges::Solid).1.notes[0].to_string();
        assert!(warning.contains("500 m") && warning.contains(remedy), "{warning}");
    }
}

#[test]
fn the_printed_bounds_hold_the_rounding_of_stl_and_of_a_pole() {
    let far = Model::from(prism(&polygon(&[
        [1e6 + 0.03, 0.0],
        [1e6 + 9.0, 0.0],
        [1e6, 9.0],
        [1e6 + 0.03, 0.0],
    ])));
    let bound = |format| {
        write::to_writer(&far, format, &Default::default(), Vec::new()).unwrap().mesh_bound.unwrap()
    };
    // Single precision has steps of 1/16 there.
    assert!(bound(Format::ThreeMf) < 1e-6 && (0.03..0.031).contains(&bound(Format::Stl)));

    let bowl = surface(&grid(6, 13, |u, v| sphere(0.5 * u, v)), &Options::default());
    let wall = Solid::new(bowl.clone(), Closing::Thicken(0.1), Some(1e-5)).unwrap();
    let moves = spread([0.0, 0.3], 200)
        .into_iter()
        .map(|u| (wall.surface().unwrap().point(u, 0.2) - bowl.point(u, 0.2)).norm());
    let moved = moves.fold(0.0, f64::max);
    assert!(moved > 1e-5 && wall.bound() >= moved && !wall.is_bound_proven());
}

/// Calls `edit` on every point of a stored model that is in space.
fn move_points(value: &mut Value, edit: &impl Fn(Point) -> Point) {
    if let Ok(point) = serde_json::from_value::<[f64; 3]>(value.clone()) {
        *value = serde_json::json!(<[f64; 3]>::from(edit(point.into())));
    }
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| move_points(item, edit)),
        Value::Object(fields) => {
            let spatial = fields.iter_mut().filter(|(key, _)| {
                !["knots", "weights", "parameters", "pcurve"].contains(&key.as_str())
            });
            spatial.for_each(|(_, item)| move_points(item, edit));
        }
        _ => {}
    }
}

#[test]
fn an_edited_solid_is_checked_like_any_other() {
    let why = |file: &Value| match Model::from_json(&file.to_string()) {
        Err(StoredError::Topology { why, .. }) => why,
        other => panic!("{:?}", other.map(drop)),
    };
    let hills = surface(&grid(30, 30, waves), &Options::default());
    let tile = stored(&Solid::new(hills, Closing::Base(-20.0), None).unwrap());
    let edited = |file: &Value, edit: &dyn Fn(&mut Value)| {
        let mut file = file.clone();
        edit(&mut file);
        why(&file)
    };
    let mirrored = |file: &mut Value| move_points(file, &|at| Point::new(-at.x, at.y, at.z));
    assert!(edited(&tile, &mirrored).contains("inside out"));
    assert!(
        edited(&tile, &|file| file["surfaces"][0]["points"][9][9][2] = (-200.0).into())
            .contains("passes through itself")
    );
    let turn = |file: &mut Value| {
        let flipped = &mut file["solids"][0]["faces"][0]["flipped"];
        *flipped = (*flipped == false).into();
    };
    assert!(edited(&tile, &turn).contains("turned inwards"));
    // One control point of a long edge, which a few probes would miss.
    assert!(
        edited(&tile, &|file| file["solids"][0]["edges"][0]["curve"]["points"][11][2] =
            30.0.into())
        .contains("does not meet its edge")
    );

    let saddle = stored(&two_bodies().solids[1]);
    let astray = |file: &mut Value| {
        file["solids"][0]["faces"][3]["loops"][0][0]["pcurve"]["points"][4][0] = 1.0.into()
    };
    assert!(edited(&saddle, &astray).contains("does not lie on its faces"));
}

#[test]
fn a_trimmed_solid_with_any_number_changed_never_panics() {
    let outline = curve(
        &rim(6, |t| 0.01 * (2.0 * t).cos() + 0.01 * (3.0 * t).cos()),
        &closed(Options::default()),
    );
    let solid = prism(&outline);
    let (whole, expected) = (solid.to_json(), volume(&solid));
    // The topology and the pcurves are at the end, after the many control points.
    let first = whole.find(r#""solids""#).unwrap();
    let digits: Vec<usize> = (first..whole.len())
        .filter(|&at| {
            whole.as_bytes()[at].is_ascii_digit() && !whole.as_bytes()[at - 1].is_ascii_digit()
        })
        .collect();
    let (mut random, mut opened) = (fastrand::Rng::with_seed(9), 0);
    assert!(whole.contains("pcurve"));
    for _ in 0..400 {
        let (mut changed, at) = (whole.clone(), digits[random.usize(..digits.len())]);
        changed.replace_range(at..=at, ["0", "1", "2", "7", "99", "1e30", "-3"][random.usize(..7)]);
        if let Ok(model) = Model::from_json(&changed) {
            opened += 1;
            assert_close(inspect::solid(&model.solids[0]).volume.unwrap(), expected, 1e-3);
        }
    }
    assert!((5..200).contains(&opened), "{opened}");
}

#[test]
fn every_kind_of_model_that_the_first_release_stored_still_opens() {
    // The volumes are those that it printed, or for its solids from truck their closed forms.
    let kinds = [
        ("curve", 0.0),
        ("surface", 0.0),
        ("truck-shell", 0.0),
        ("tile", 436.459),
        ("sphere", 33510.3),
        ("hollow", 20173.2),
        ("curved-lid", 5966.29),
        ("tip", 2990.38),
        ("blunt-wing", 181.759),
        ("wedge", 310.005),
        ("wall", 73.0359),
        ("tube", 7.85391),
        ("truck-trimmed", 6.0),
        ("truck-two-bodies", 9.0),
    ];
    for (kind, expected) in kinds {
        let path = format!("{}/tests/data/released/{kind}.json", env!("CARGO_MANIFEST_DIR"));
        let model = Model::from_json(&std::fs::read_to_string(path).unwrap()).unwrap();
        assert_close(model.solids.iter().map(volume).sum(), expected, 3e-6);
        for format in [Format::Step, Format::Iges, Format::Obj] {
            assert!(text(&model, format, Iges::Solid).0.len() > 200);
        }
    }
}
